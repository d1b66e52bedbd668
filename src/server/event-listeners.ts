import { auditListener } from '../audit/audit.listener';
import { MailListener } from '../delivery/mail/mail.listener';
import { OutboxStatusReader } from '../delivery/outbox/outbox-status.reader';
import { pushListener } from '../delivery/push/push.listener';
import { webhookListener } from '../delivery/webhooks/webhook.listener';
import type { ReferralEventListener } from '../events/event-listener';
import { EventRecorder } from '../events/event-recorder';
import { WaitKeeper } from '../follow-up/wait-keeper';
import { figuresListener } from '../oversight/figures.listener';
import { Settings } from '../platform/config/settings';
import type { Database } from '../platform/database/database';
import { searchIndexListener } from '../search/search-index.listener';
import { traceKeepingListener, traceQueueingListener } from '../tracing/trace.listener';
import { newsListener } from '../worklists/news.listener';

/** The listeners that run when a referral changes. A new channel adds its listener here. */
export const eventListenersFor = (settings: Settings): ReferralEventListener[] => [
  traceKeepingListener,
  ...(settings.pds ? [traceQueueingListener] : []),
  searchIndexListener,
  newsListener,
  figuresListener,
  pushListener,
  webhookListener,
  ...(settings.smtp ? [new MailListener(settings)] : []),
  new WaitKeeper(settings, new OutboxStatusReader()),
  auditListener,
];

/** Creates a recorder for the command line, which builds its few services by hand and does not start Nest. */
export const eventRecorderFor = (database: Database, settings: Settings): EventRecorder =>
  new EventRecorder(database, eventListenersFor(settings));
