export const FORM_TYPE = 'multipart/form-data; boundary=edge';

/** A part as it is sent. Each character of the headers, and of a body given as text, is one byte. */
export function part(disposition: string, body: string | Buffer, ...headers: string[]) {
  const head = [`Content-Disposition: form-data; ${disposition}`, ...headers, '', ''].join('\r\n');
  return Buffer.concat([head, body].map((piece) => (typeof piece === 'string' ? Buffer.from(piece, 'latin1') : piece)));
}

export const formWithBoundary = (boundary: string, parts: Buffer[]) =>
  Buffer.concat([
    ...parts.flatMap((each) => [Buffer.from(`--${boundary}\r\n`), each, Buffer.from('\r\n')]),
    Buffer.from(`--${boundary}--\r\n`),
  ]);

export const formOf = (...parts: Buffer[]) => formWithBoundary('edge', parts);

export const labelledFile = (file: Buffer) =>
  formOf(part('name="eye"', 'left'), part('name="description"', 'Scan'), part('name="file"; filename="scan"', file));

export const quotedPrintable = (bytes: Buffer) =>
  [...bytes]
    .map((byte) =>
      byte > 32 && byte < 127 && byte !== 61
        ? String.fromCharCode(byte)
        : `=${Buffer.of(byte).toString('hex').toUpperCase()}`,
    )
    .map((piece, index) => (index % 25 === 24 ? `${piece}=\r\n` : piece))
    .join('');

export const base64Lines = (bytes: Buffer) => bytes.toString('base64').replace(/.{76}/g, '$&\r\n');
