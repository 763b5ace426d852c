// Shows the service's state, and refreshes it. The address's fragment names the chosen job and spool file.
// Whatever comes from a job is put in the page as text, never as markup.
'use strict';

/**
 * The shapes that views.c and zosmf_spool.c give.
 * @typedef {{id: string, name: string, owner: string, class: string, priority: number, state: string, result: string,
 *   note: string, node: string, question: ?string, restart_of: ?string, submitted: string, started: ?string,
 *   ended: ?string}} Job
 * @typedef {{job: string, task: number, name: string, parent: number, priority: number, state: string}} Task
 * @typedef {{job: string, task: number, resource: string, shared: boolean, granted: boolean}} Enq
 * @typedef {{state: string, executor: string, version: string, jobs: number, unfinished: number,
 *   initiators: {job: ?string}[]}} Service
 * @typedef {{service: Service, jobs: Job[], tasks: Task[], enqs: Enq[],
 *   queues: {queue: string, messages: number}[]}} Overview
 * @typedef {{id: number, ddname: string, stepname: string, procstep: ?string, class: string,
 *   'record-count': number}} SpoolFile
 * @typedef {Node | string | number} Content
 */

const REFRESH_MILLISECONDS = 1000;
const MOST_LINES = 5000;

/**
 * A fragment is #JOB or #JOB/FILE.
 * @param {string} fragment
 */
const choiceIn = (fragment) => fragment.slice(1).split('/');

// ---- Making elements ----

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(tag: string, content: Content | Content[], properties?: object) => HTMLElement} */
function element(tag, content, properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat().map((part) => (part instanceof Node ? part : String(part))));
  return made;
}

/** @type {(text: string, fragment?: string) => HTMLElement} */
const link = (text, fragment = text) => element('a', text, { href: '#' + fragment });

/** @type {(text: string, kind: string) => HTMLElement} */
const badge = (text, kind) => element('span', text, { className: `badge ${kind}` });

/**
 * Leaves an unchanged element alone, so that a selection or the focus in it lasts.
 * @type {(target: HTMLElement, children: (Node | string)[]) => void}
 */
function replace(target, children) {
  const fresh = /** @type {HTMLElement} */ (target.cloneNode(false));
  fresh.append(...children);
  if (!fresh.isEqualNode(target)) target.replaceChildren(...fresh.childNodes);
}

/**
 * @template Row
 * @param {string} id
 * @param {Row[]} rows
 * @param {Record<string, (row: Row) => Content>} columns each heading, with what gives a row's cell
 * @param {string} whenEmpty
 * @param {Row} [chosen]
 */
function fill(id, rows, columns, whenEmpty, chosen) {
  const heading = element('tr', Object.keys(columns).map((name) => element('th', name)));
  const lines = rows.map((row) => element('tr', Object.values(columns).map((cell) => element('td', cell(row))),
    { className: row === chosen ? 'chosen' : '' }));
  const none = element('tr', element('td', whenEmpty, { className: 'none' }));
  replace(byId(id), rows.length ? [heading, ...lines] : [none]);
}

// ---- Jobs, tasks and ENQs ----

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** @param {string} time */
function clock(time) {
  const date = new Date(time);
  const isToday = date.toDateString() === new Date().toDateString();
  const day = isToday ? '' : date.toLocaleDateString([], { month: 'short', day: 'numeric' }) + ' ';
  return day + date.toLocaleTimeString([], { hourCycle: 'h23' });
}

/** @param {Job} job */
function duration({ started, ended }) {
  if (!started || !ended) return '';
  const seconds = (Date.parse(ended) - Date.parse(started)) / 1000;
  return seconds < 100 ? `${seconds.toFixed(2)} s` : `${Math.round(seconds / 60)} min`;
}

/** @param {Job} job */
function resultOf(job) {
  if (job.question) return element('strong', `awaits a reply: ${job.question}`);
  return [job.result, job.note, job.restart_of && `restart of ${job.restart_of}`].filter(Boolean).join(', ');
}

/** @param {Service} service */
function showSummary({ state, initiators, unfinished, jobs, executor, version }) {
  const busy = initiators.filter((initiator) => initiator.job).length;
  replace(byId('summary'), [badge(state, state), ` ${busy} of ${counted(initiators.length, 'initiator')} busy · ` +
    `${unfinished} of ${counted(jobs, 'job')} not ended · ${executor} executor · version ${version}`]);
}

/** @type {(overview: Overview, chosen: string) => void} */
function showJobs({ service, jobs }, chosen) {
  const wanted = /** @type {HTMLInputElement} */ (byId('filter')).value.trim().toUpperCase();
  const shown = jobs.filter((job) => `${job.id} ${job.name} ${job.owner} ${job.state}`.toUpperCase().includes(wanted));
  const whenEmpty = jobs.length ? 'No job matches.' : 'No jobs. Submit one with pli360 submit, or with Zowe CLI.';
  fill('jobs', shown.reverse(), {
    Job: (job) => link(job.id),
    Name: (job) => job.name,
    Owner: (job) => job.owner,
    Class: (job) => job.class,
    Prty: (job) => job.priority,
    Submitted: (job) => clock(job.submitted),
    Took: duration,
    ...(service.executor === 'slurm' && { Node: (/** @type {Job} */ job) => job.node }),
    State: (job) => badge(job.state, job.state),
    Result: resultOf,
  }, whenEmpty, shown.find((job) => job.id === chosen));
}

/** @param {Overview} overview */
function showActivity({ tasks, enqs, queues }) {
  fill('tasks', tasks, {
    Job: (task) => link(task.job),
    Task: (task) => `${task.task} ${task.name}`,
    Parent: (task) => task.parent || '',
    Priority: (task) => task.priority,
    State: (task) => task.state,
  }, 'No task is running.');
  fill('enqs', enqs, {
    Job: (enq) => link(enq.job),
    Task: (enq) => enq.task,
    State: (enq) => (enq.granted ? badge('holds', 'running') : badge('waits', 'waiting')),
    Use: (enq) => (enq.shared ? 'shared' : 'exclusive'),
    Resource: (enq) => enq.resource,
  }, 'No resource is held.');
  fill('queues', queues, {
    Queue: (queue) => queue.queue,
    Messages: (queue) => queue.messages,
  }, 'No message is queued.');
}

// ---- The spool ----

/**
 * The page's own address may hold a user and password, which fetch refuses.
 * @type {(path: string, headers?: Record<string, string>) => Promise<Response>}
 */
async function get(path, headers = {}) {
  const response = await fetch(new URL(path, location.origin + location.pathname), { headers });
  if (!response.ok) throw new Error((await response.json()).message);
  return response;
}

/** @param {unknown} error */
const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @type {(path: string, file: SpoolFile) => Promise<string>} */
async function readRecords(path, file) {
  const response = await get(`${path}/${file.id}/records`, { 'X-IBM-Record-Range': `0,${MOST_LINES}` });
  const left = file['record-count'] - MOST_LINES;
  return (await response.text()).replaceAll('\f', '') + (left > 0 ? `\n[and ${counted(left, 'more line')}]` : '');
}

/** @param {string} fragment */
async function showSpool(fragment) {
  const [job, fileId] = choiceIn(fragment);
  const path = `zosmf/restjobs/jobs/${encodeURIComponent(job)}/files`;
  /** @type {SpoolFile[]} */
  let files = [];
  let whenEmpty = job ? 'The job has written nothing yet.' : 'Choose a job to see its spool.';
  try {
    if (job) files = await (await get(path)).json();
  } catch (error) {
    whenEmpty = messageOf(error);
  }
  const chosen = files.find((file) => String(file.id) === fileId) ?? files[0];
  const records = chosen ? await readRecords(path, chosen) : '';
  if (location.hash !== fragment) return; // the user has chosen again, and that answer may have come first
  byId('spool-title').textContent = job ? `Spool of ${job}` : 'Spool';
  fill('files', files, {
    DD: (file) => link(file.ddname, `${job}/${file.id}`),
    Step: (file) => [file.stepname, file.procstep].filter(Boolean).join('.'),
    Class: (file) => file.class,
    Lines: (file) => file['record-count'],
    '': (file) => element('a', 'as plain text', { href: `${path}/${file.id}/records`, className: 'minor' }),
  }, whenEmpty, chosen);
  replace(byId('records'), [records]);
  byId('records').hidden = !records;
}

// ---- Refreshing ----

async function refresh() {
  try {
    /** @type {Overview} */
    const overview = await (await get('overview')).json();
    showSummary(overview.service);
    showJobs(overview, choiceIn(location.hash)[0]);
    showActivity(overview);
    await showSpool(location.hash);
  } catch (error) {
    replace(byId('summary'), [badge('no answer', 'lost'), ` ${messageOf(error)}; what is below may be out of date`]);
  }
}

// A page that nobody sees asks the service nothing.
async function keepRefreshing() {
  if (!document.hidden) await refresh();
  setTimeout(keepRefreshing, REFRESH_MILLISECONDS);
}

addEventListener('hashchange', refresh);
byId('filter').addEventListener('input', refresh);
keepRefreshing();
