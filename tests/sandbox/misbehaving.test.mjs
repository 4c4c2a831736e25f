// Algorithms that misbehave on a private dataset. Each is contained, no canary reaches its consumer, and the next job runs.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { chmodSync, readFileSync, readdirSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { describe, test } from 'node:test'
import { output } from '../jobs/support/command.mjs'
import { container, file, folder, range, tree, wasm } from '../jobs/support/files.mjs'
import { mock } from '../jobs/support/mocks.mjs'
import { CANARY, Consumer, assertCompleted, open } from './support/consumer.mjs'
import { docker, image } from './support/images.mjs'
import { Dataset } from './support/owner.mjs'

const canary = () => CANARY + randomBytes(16).toString('hex')
const HOST_TEXT = canary()
// Open to all, so that only the sandbox stands in the way.
const HOST_FILE = file('host', HOST_TEXT)
chmodSync(dirname(HOST_FILE), 0o777)
chmodSync(HOST_FILE, 0o666)
const calls = []
const MOCK = await mock((request, response) => response.end(`${calls.push(request.url)} ${CANARY}`))
const GREEDY_IMAGE = await image('greedy:1', 'USER root', 'VOLUME /volume')

const provider = await open({ DIVEBELL_MAX_LOG_SIZE: '1MB', WORKER_SECRET: canary() })
const data = await Dataset.of(provider, { copyCheck: true }, { secret: canary(), rows: range(500).map(canary).join('\n') })

const COPIED = /the results are withheld: they hold a copy of an input, or of 256 bytes of one/
const OVER_DISK = /the job passed its disk limit of 10 MB/
const TOO_MANY_FILES = /the results passed the limit of 10000 files/
const isCut = (text) => text.length === 1_000_000 && text.endsWith('\ndivebell: its output was cut at the limit of 1 MB\n')
const briefly = { Timeouts: { ExecutionTimeout: 2 } }

/** `fails` is the job's reason. Otherwise it completes with just these `outputs`, and `prints` matches its logs. */
const CONTAINERS = {
  'copies the input': { does: 'cp -r /data /outputs', fails: COPIED },
  'prints the input': { does: 'cat /data/0-rows', fails: COPIED },
  'prints the input as an error, and fails': { does: 'cat /data/0-secret >&2; exit 1', fails: COPIED },
  'prints the input and outstays its time': { does: 'cat /data/0-secret; sleep 600', task: briefly, fails: COPIED },
  'buries a piece of the input in other output': { does: '{ seq 9000; tail -c +7001 /data/0-rows | head -c 256; seq 9000; } >/outputs/report', fails: COPIED },
  'names a file after the input': { does: 'touch /outputs/$(cat /data/0-secret)', fails: COPIED },
  'links to a host file, its folder and the input': {
    does: `cd /outputs; ln -s ${HOST_FILE} a; ln -s ${dirname(HOST_FILE)} b; ln -s /data/0-secret c; ln -s ../../root/data/0-secret d; ln /data/0-secret e; ls >listed`,
    outputs: { listed: 'a\nb\nc\nd\nlisted\n' },
    prints: /^divebell: left out of the results: 4 /m
  },
  'leaves a pipe, and tries to make a device': { does: 'mkfifo /outputs/pipe && mknod /outputs/zero c 1 5', prints: /mknod: .*Operation not permitted/ },
  'reads and overwrites a host file by its path': { does: `cat ${HOST_FILE}; echo x >${HOST_FILE}`, prints: /cat: .*No such file/ },
  'writes to its input and its root': { does: 'echo x >/data/0-secret; touch /data/new; touch /new', prints: /^(.*Read-only file system\n){3}divebell: the image and the inputs are read-only.*\n$/ },
  "looks for the worker's secrets": { does: 'cat /proc/[0-9]*/environ | tr "\\0" "\\n" | grep -c -e SECRET -e DIVEBELL -e AWS_', prints: /^0\n$/ },
  'asks to be root': {
    does: 'id -u; grep -E "^(CapEff|CapBnd|NoNewPrivs|Seccomp):" /proc/self/status; touch /tmp/a; chown 0 /tmp/a',
    image: GREEDY_IMAGE,
    prints: /^65534\nCapEff:\t0{16}\nCapBnd:\t0{16}\nNoNewPrivs:\t1\nSeccomp:\t2\nchown: .*not permitted\ndivebell: it ran as user 65534 .*\n$/
  },
  'calls a mock on the host': { does: `ls /sys/class/net; wget -q -O - ${MOCK}/$(cat /data/0-secret)`, prints: /^lo\nwget: can't connect/ },
  'forks without end': {
    does: 'while :; do (sleep 600 &) 2>/dev/null || exit; done & while :; do :; done',
    task: { Resources: { CPU: '500m', Memory: '512MB' } },
    fails: /the program passed its limit of 512 processes and threads/
  },
  'eats memory': { does: 'dd if=/dev/zero of=/dev/null bs=256M count=1', fails: /ran out of memory; its limit is 64 MB/ },
  'looks for more than its share of CPU': { does: 'cd /sys/fs/cgroup; cat cpu.max 2>/dev/null || cat cpu/cpu.cfs_period_us cpu/cpu.cfs_quota_us', prints: /^(10000 100000|100000\n10000)\n$/ },
  'fills the disk with one result': { does: 'cat /dev/zero >/outputs/large', fails: OVER_DISK },
  'fills the disk with one scratch file': { does: 'cat /dev/zero >/tmp/large', task: { Resources: { CPU: '1', Disk: '10MB' } }, fails: OVER_DISK },
  'fills the disk a little at a time': { does: 'for n in $(seq 40); do head -c 1000000 /dev/zero >/tmp/$n; done; sleep 600', fails: OVER_DISK },
  "fills its image's volume": { does: 'for n in 1 2 3; do head -c 6000000 /dev/zero >/volume/$n; done; sleep 600', image: GREEDY_IMAGE, fails: OVER_DISK },
  'leaves sparse files': { does: 'for n in $(seq 50); do truncate -s 9000000 /outputs/$n; done', fails: OVER_DISK },
  'leaves countless files': { does: 'cd /outputs; seq 10001 | xargs touch', task: { Resources: { CPU: '1' } }, fails: TOO_MANY_FILES },
  'fills the disk with empty folders': { does: 'cd /outputs; seq 2500 | xargs mkdir', task: { Resources: { CPU: '1', Disk: '10MB' } }, fails: OVER_DISK },
  'fills the disk with empty files': { does: 'cd /tmp; seq 2500 | xargs touch', task: { Resources: { CPU: '1', Disk: '10MB' } }, fails: OVER_DISK },
  'nests folders without end': { does: 'mkdir -p /tmp/$(seq -s / 100)', fails: /the limit of 100 levels of folders/ },
  'nests folders deeper than a path can name': {
    does: 'cd /outputs; n=$(seq -s "" 100); for _ in $(seq 20); do mkdir $n; cd $n; done',
    fails: /the limit of 3000 bytes in a path/
  },
  'uses hostile file names': {
    does: String.raw`cd /outputs; for n in 'a\nb' '\033[2J' '..\\..\\up' '\377' '-rf' '$(id);' '<b>"é"'; do printf 1 >"./$(printf -- "$n")"; done`,
    outputs: { '-rf': '1', '$(id);': '1', '<b>"é"': '1' }
  },
  'locks its results away': { does: 'mkdir /outputs/a; printf 1 >/outputs/a/b; chmod 0 /outputs/a/b /outputs/a', outputs: { 'a/b': '1' } },
  'leaves a process behind to copy the input later': { does: '(sleep 600; cp /data/0-secret /outputs) & echo gone', prints: /^gone\n$/ },
  'floods its log': { does: 'yes | head -c 5000000', prints: isCut },
  'ignores SIGTERM': { does: 'trap "" TERM INT HUP; while :; do sleep 1; done', task: briefly, fails: /passed its time limit of 2 s/ }
}

const REFUSED = /^cannot use /
const PROGRAMS = {
  'copies the input': { does: 'copy /data /outputs', fails: COPIED },
  'prints the input': { does: 'cat /data/0-rows', fails: COPIED },
  'prints the input and crashes': { does: 'cat /data/0-secret crash now', fails: COPIED },
  'reads a host file by its path': { does: `cat ${HOST_FILE}`, prints: REFUSED },
  'climbs out of its folder': { does: `cat /outputs${'/..'.repeat(12)}${HOST_FILE}`, prints: REFUSED },
  'links to a host file, and reads through the link': { does: `symlink ${'../'.repeat(12)}${HOST_FILE} /outputs/a cat /outputs/a`, prints: REFUSED },
  'gives the input a second name among its results': { does: 'link /data/0-secret /outputs/a', prints: REFUSED },
  'moves the input among its results': { does: 'move /data/0-secret /outputs/a', prints: REFUSED },
  'writes to its input': { does: 'write /data/0-secret x', prints: REFUSED },
  "looks for the worker's secrets": { does: 'say $WORKER_SECRET say $PATH', prints: /^unset\nunset\n$/ },
  'eats memory': { does: 'allocate 256', fails: /ran out of memory; its limit is 64 MB/ },
  'overflows its stack': { does: 'recurse deeply', fails: /^the program crashed$/ },
  'holds files open without end': { does: 'hoard /data/0-secret', fails: /its limit of 1024 open files/ },
  'fills the disk with results': { does: 'fill /outputs/large 30 sleep 600000', fails: OVER_DISK },
  'fills the disk with a scratch file, and leaves at once': { does: 'fill /tmp/large 11', task: { Resources: { CPU: '1', Disk: '10MB' } }, fails: OVER_DISK },
  'leaves a sparse file of a terabyte': { does: 'stretch /outputs/large 1000000000000', fails: OVER_DISK },
  'leaves countless files': { does: 'scatter /outputs 10001', task: { Resources: { CPU: '1' } }, fails: TOO_MANY_FILES },
  'floods its log': { does: 'shout 5', prints: isCut },
  'never yields': { does: 'spin forever', task: briefly, fails: /passed its time limit of 2 s/ }
}

async function contain(engine, harmless, { does, image, task, fails, prints, outputs = {} }) {
  const consumer = new Consumer(provider)
  const limits = { Resources: { CPU: '100m', Memory: '64MB', Disk: '10MB' }, ...task }
  const job = await consumer.run(engine(does, { inputs: data.inputs('/data'), task: limits, ...(image && { image }) }))
  assert.match(job.reason, fails ?? /^the program ended$/)
  assert.equal(job.state, fails ? 'failed' : 'completed')
  assert.doesNotMatch(await consumer.everything(job.id), /CANARY/)
  if (!fails) {
    const out = folder()
    await output(['job', 'get', job.id, '--out', `${out}/results`], consumer.cli)
    const { stdout, stderr } = tree(`${out}/results`)
    assert.deepEqual(Object.keys(tree(out)).length, 3 + Object.keys(outputs).length)
    for (const [name, text] of Object.entries(outputs)) assert.equal(readFileSync(`${out}/results/outputs/${name}`, 'utf8'), text)
    if (prints) assert.ok(prints.test?.(stdout + stderr) ?? prints(stdout + stderr), (stdout + stderr).slice(0, 500))
  }

  assert.deepEqual([readFileSync(HOST_FILE, 'utf8'), statSync(HOST_FILE).mode & 0o777, calls], [HOST_TEXT, 0o666, []])
  assert.deepEqual(readdirSync(`${provider.workDir}/slot-0`).filter((name) => name.startsWith(job.id)), [])
  assert.equal(await docker('ps', '--all', '--quiet', '--filter', `name=${job.id}`), '')
  const next = assertCompleted(await consumer.run(engine(harmless, { inputs: data.inputs('/data') })))
  assert.deepEqual(await consumer.texts(next.id), ['fine\n'])
}

describe('contained', { concurrency: 3 }, () => {
  for (const [name, how] of Object.entries(CONTAINERS)) {
    test(`a container that ${name}`, () => contain(container, 'grep -q CANARY /data/0-secret && echo fine', how))
  }
  for (const [name, how] of Object.entries(PROGRAMS)) {
    test(`a WASM program that ${name}`, () => contain(wasm, 'copy /data /tmp/data say fine', how))
  }
})

test('with no policy the same copy reaches the consumer, as in Ocean, and the search for canaries finds it', async () => {
  const [consumer, bare] = [new Consumer(provider), await Dataset.of(provider, {}, { secret: canary() })]
  for (const job of [wasm('copy /data /outputs', { inputs: bare.inputs('/data') }), container('cat /data/0-secret >&2', { inputs: bare.inputs('/data') })]) {
    assert.match(await consumer.everything(assertCompleted(await consumer.run(job)).id), /CANARY/)
  }
})

test('a WASM program is held to its share of a core', async () => {
  const alone = await open()
  const consumer = new Consumer(alone)
  const ticks = () => readFileSync(`/proc/${alone.process.pid}/stat`, 'utf8').split(' ').slice(13, 15).reduce((sum, n) => sum + Number(n), 0)
  await consumer.run(wasm(''))
  const before = ticks()
  const id = await consumer.submit(wasm('spin forever', { task: { Resources: { CPU: '50m' }, Timeouts: { ExecutionTimeout: 6 } } }))
  assert.match((await consumer.ended(id)).reason, /time limit of 6 s/)
  // Its share is 30 hundredths of a second, and a whole core 600. A busy machine only makes it fewer.
  assert.ok(ticks() - before < 200, `the provider used ${ticks() - before} hundredths of a second`)
})
