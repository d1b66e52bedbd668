import { time } from '../../reading/dates';
import { listOf } from '../../reading/list';
import { cupToDiscRatio, pressure } from '../../reading/measurements';
import { Field, objectOf } from '../../reading/model';
import { text } from '../../reading/text';

export class EyeFindings {
  @Field(text, { example: 'Full' })
  visualField!: string | null;

  @Field(cupToDiscRatio, { description: 'Cup-to-disc ratio.', example: 0.3 })
  cdRatio!: number | null;

  @Field(text, { example: 'Healthy rim' })
  opticDiscAppearance!: string | null;

  @Field(pressure, { description: 'mmHg.', example: 15 })
  averageIntraocularPressure!: number | null;

  @Field(listOf(pressure), { description: 'mmHg.', example: [14, 15, 16] })
  intraocularPressureReadings!: number[] | null;
}

export class ClinicalFindings {
  @Field(time, { description: 'A time of day. Seconds and zone are optional.', example: '10:20' })
  intraocularPressureTime!: string | null;

  @Field(text, { example: 'Goldmann' })
  tonometerUsed!: string | null;

  @Field(text)
  fieldsInstrumentUsed!: string | null;

  @Field(objectOf(EyeFindings))
  right!: EyeFindings | null;

  @Field(objectOf(EyeFindings))
  left!: EyeFindings | null;
}
