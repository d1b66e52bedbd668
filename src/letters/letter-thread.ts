import { handleRequests } from '../platform/threads/thread';
import { renderLetter } from './letter-pdf';

handleRequests(renderLetter);
