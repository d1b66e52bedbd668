import { Injectable } from '@nestjs/common';
import type { Clinic } from '../clinical/code-lists';
import { OperatorError } from '../config/operator-error';
import { Database } from '../database/database';
import { isUniqueViolation } from '../database/failures';
import { Service, SERVICE_ID, takesClinic } from './service.entity';

@Injectable()
export class Directory {
  constructor(private readonly database: Database) {}

  async add(service: Omit<Service, 'createdAt'>): Promise<void> {
    try {
      await this.database.write((transaction) =>
        transaction.insert(Service, { ...service, createdAt: new Date().toISOString() }),
      );
    } catch (error) {
      throw isUniqueViolation(error)
        ? new OperatorError(`There is already a service with the ID ${service.id}.`)
        : error;
    }
  }

  async find(id: string): Promise<Service | null> {
    return SERVICE_ID.test(id) ? this.database.read.findOneBy(Service, { id }) : null;
  }

  /** By name, sorted here because the two engines collate differently. */
  async list(): Promise<Service[]> {
    const services = await this.database.read.find(Service);
    return services.sort((a, b) => a.name.localeCompare(b.name, 'en-GB'));
  }

  async taking(clinic: Clinic): Promise<Service[]> {
    return (await this.list()).filter((service) => takesClinic(service, clinic));
  }
}
