import { ApiProperty, ApiPropertyOptional, ApiSchema } from '@nestjs/swagger';
import type { Problem } from '../reading/place';
import { ReferralDetails } from '../referrals/details/referral-details.dto';
import { type Status, STATUSES } from '../referrals/referral.entity';
import { addition } from '../standard/addition';

export const REFERRAL_ID = { format: 'uuid', example: '0b9d6c1e-52f7-4a38-9c14-7e2a5d80f3b6' };

const STATUS = {
  type: String,
  enum: STATUSES,
  description:
    '`incomplete` until it ends, once, in one of three ways: `submitted` to a service, `printed` to send by hand, ' +
    'or `closednotsubmitted`.',
};

@ApiSchema({ name: 'Problem', ...addition('Something about one field.') })
export class ProblemResponse implements Problem {
  @ApiProperty({ description: 'A dotted path, a header’s name, or `body`.', example: 'refraction.left.axis' })
  field!: string;

  @ApiProperty({ example: '700 is outside the usual range of 0 to 180. Check it.' })
  message!: string;
}

const WARNINGS = {
  type: ProblemResponse,
  isArray: true,
  ...addition('What was kept but looks wrong, and what was left out.'),
};

export class CreatedResponse {
  @ApiProperty(REFERRAL_ID)
  referralID!: string;

  @ApiProperty({
    format: 'uri',
    description: 'Open this in the clinician’s browser. Whoever has it can see the referral, so keep it out of logs.',
    example: 'https://eers.example.org/open/an-unguessable-token',
  })
  referralURL!: string;

  @ApiProperty(STATUS)
  referralStatus!: Status;

  @ApiPropertyOptional(WARNINGS)
  warnings?: Problem[];
}

export class StatusResponse {
  @ApiProperty(STATUS)
  referralStatus!: Status;
}

@ApiSchema(addition('The answer to a submission.'))
export class SubmittedResponse extends StatusResponse {
  @ApiPropertyOptional(WARNINGS)
  warnings?: Problem[];
}

@ApiSchema(addition('The cleaned record, with the clinician’s corrections.'))
export class ReferralResponse {
  @ApiProperty(REFERRAL_ID)
  referralID!: string;

  @ApiProperty(STATUS)
  referralStatus!: Status;

  @ApiProperty({ type: ReferralDetails })
  referral!: ReferralDetails;

  @ApiProperty(WARNINGS)
  warnings!: Problem[];
}

export class ErrorResponse {
  @ApiProperty()
  errorMessage!: string;

  @ApiProperty({ description: 'Codes from E1000 up are added to the standard.' })
  errorCode!: string;

  @ApiPropertyOptional({ type: [ProblemResponse], ...addition('Every problem found, not just the first.') })
  errors?: Problem[];
}
