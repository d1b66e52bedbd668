import { ApiSchema } from '@nestjs/swagger';
import { ATTACHMENT_EYES, type AttachmentEye } from '../clinical/code-lists';
import { Field } from '../reading/model';
import { code, oneLine } from '../reading/text';
import { addition } from '../standard/addition';
import { IsRequired } from './details/rules';

export const MAX_DESCRIPTION_LENGTH = 200;

@ApiSchema(addition('What an attachment shows.'))
export class AttachmentLabel {
  @Field(code(ATTACHMENT_EYES), { required: true })
  @IsRequired()
  eye!: AttachmentEye;

  @Field(oneLine(MAX_DESCRIPTION_LENGTH), { required: true, example: 'Macular OCT' })
  @IsRequired()
  description!: string;
}
