import { answerWith } from '../platform/threads/thread';
import { renderLetter } from './letter-pdf';

answerWith(renderLetter);
