import { Injectable } from '@nestjs/common';
import { OperatorError } from '../platform/config/operator-error';
import { Database } from '../platform/database/database';
import { isUniqueViolation } from '../platform/database/failures';
import { upsertAll } from '../platform/database/statements';
import { isSameJson } from '../platform/parsing/json';
import { isHeadingRow, readHeadedTable } from '../platform/parsing/table';
import { type ImportProgress, type ImportReport, openTable, refuseIfAny } from './csv-import';
import { type ServiceCriteria, whyIneligible } from './eligibility';
import { bindSecrets } from './secret-origins';
import { SERVICE_COLUMNS, type ServiceChange, type ServiceEntry } from './service-columns';
import { Service, SERVICE_ID } from './service.entity';

/** The services that referrals can be sent to. */
@Injectable()
export class DirectoryService {
  constructor(private readonly database: Database) {}

  async add(entry: ServiceEntry): Promise<void> {
    const service = checked(changed(newService(entry), entry));
    try {
      await this.database.write((transaction) => transaction.insert(Service, service));
    } catch (error) {
      throw isUniqueViolation(error) ? new OperatorError(`There is already a service with the ID ${entry.id}.`) : error;
    }
  }

  update(id: string, change: ServiceChange): Promise<void> {
    return this.database.write(async (transaction) => {
      const held = await transaction.findOneBy(Service, { id });
      if (!held) throw new OperatorError('No service has that ID. `eers services list` shows the IDs.');
      await transaction.update(Service, { id }, checked(changed(held, change)));
    });
  }

  /** Adds or updates each service in a CSV file, or none if any row is wrong. Others stay as they are. */
  async import(file: Buffer, progress: ImportProgress): Promise<ImportReport> {
    const csv = openTable(
      file,
      (cells) => isHeadingRow(SERVICE_COLUMNS, cells),
      'No row of headings was found. It must have id, name and ods.',
    );
    const { rows, problems, ignored } = readHeadedTable(SERVICE_COLUMNS, csv.rows);
    const held = new Map((await this.database.read.find(Service)).map((service) => [service.id, service]));
    const services = rows.map(({ line, values }) => {
      const service = changed(held.get(values.id) ?? newService(values), values);
      if (isUpsideDown(service)) problems.push({ line, message: 'min age is above max age.' });
      if (hasTwoRoutes(service)) problems.push({ line, message: `${ONE_ROUTE}.` });
      return service;
    });
    refuseIfAny(problems, rows);

    await this.database.write((transaction) => upsertAll(transaction, Service, services, progress(services.length)));
    return { what: 'services', count: services.length, csv, ignored };
  }

  async find(id: string): Promise<Service | null> {
    return SERVICE_ID.test(id) ? this.database.read.findOneBy(Service, { id }) : null;
  }

  /** By name, sorted here because the two engines collate differently. */
  async list(): Promise<Service[]> {
    const services = await this.database.read.find(Service);
    return services.sort((a, b) => BY_NAME.compare(a.name, b.name));
  }

  async eligibleFor(need: ServiceCriteria): Promise<Service[]> {
    return (await this.list()).filter((service) => whyIneligible(service, need) === null);
  }
}

const BY_NAME = new Intl.Collator('en-GB');

function newService({ id, name, odsCode }: ServiceEntry): Service {
  const now = new Date().toISOString();
  const unknown = {
    minAge: null,
    maxAge: null,
    address: null,
    telephone: null,
    emergencyTelephone: null,
    waitWeeks: null,
    endpoint: null,
    credentials: null,
    credentialsOrigin: null,
    clientCertificate: null,
    clientCertificateOrigin: null,
    bars: null,
  };
  return {
    id,
    name,
    odsCode,
    clinics: [],
    urgencies: [],
    ...unknown,
    pushForm: 'conditional',
    viaErs: false,
    active: true,
    createdAt: now,
    updatedAt: now,
  };
}

const NOT_IN_FHIR = {
  endpoint: null,
  pushForm: null,
  credentials: null,
  clientCertificate: null,
  viaErs: null,
  bars: null,
};

/** `updatedAt` moves only with what FHIR shows of the service, since its clients go by it. */
function changed(held: Service, change: ServiceChange): Service {
  const { clinics, urgencies, pushForm, viaErs, active } = { ...held, ...change };
  const service = {
    ...held,
    ...change,
    clinics: clinics ?? [],
    urgencies: urgencies ?? [],
    // An empty cell does not change the form of a push, move a service out of e-RS, or bring a retired one back.
    pushForm: pushForm ?? held.pushForm,
    viaErs: viaErs ?? held.viaErs,
    active: active ?? held.active,
  } as Service;
  const isShownAlike = isSameJson({ ...service, ...NOT_IN_FHIR }, { ...held, ...NOT_IN_FHIR });
  return bindSecrets(isShownAlike ? service : { ...service, updatedAt: new Date().toISOString() }, change);
}

const isUpsideDown = ({ minAge, maxAge }: Service): boolean => minAge !== null && maxAge !== null && minAge > maxAge;

const ONE_ROUTE = 'only one of an endpoint, e-RS and BaRS can be set';
const hasTwoRoutes = ({ endpoint, viaErs, bars }: Service): boolean =>
  [endpoint, viaErs, bars].filter(Boolean).length > 1;

function checked(service: Service): Service {
  if (hasTwoRoutes(service)) throw new OperatorError(`Nothing was changed: ${ONE_ROUTE}.`);
  if (isUpsideDown(service)) throw new OperatorError('The minimum age is above the maximum age.');
  return service;
}
