import type { FastifyReply, FastifyRequest } from 'fastify';

/**
 * If a caller sends `Connection: close`, as nginx does, Node closes the socket as soon as we have answered. A caller that
 * is still sending a refused body would then get a reset in place of the answer. So the close waits for the body's end,
 * which the request's own time limit bounds.
 */
export function lingerBeforeClosing({ raw }: FastifyRequest, reply: FastifyReply): void {
  if (reply.raw.shouldKeepAlive) return;
  const { socket } = raw;
  const close = socket.destroySoon.bind(socket);
  socket.destroySoon = () => {
    if (raw.complete) close();
    else raw.once('end', close);
  };
}
