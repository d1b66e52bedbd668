import { answerWith } from '../threads/thread';
import { renderLetter } from './letter-pdf';

answerWith(renderLetter);
