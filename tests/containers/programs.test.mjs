// Programs that work under `docker run` work here: on every engine, embedded and at a provider.
import assert from 'node:assert/strict'
import { chmodSync, chownSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, test } from 'node:test'
import { file, folder, inline, local } from '../jobs/support/files.mjs'
import { open } from '../sandbox/support/consumer.mjs'
import { HAS_LIMITS, IS_PODMAN, USER, assertPrints, build, command, job, run } from './support.mjs'

const PLAIN = await build('plain', {
  files: { 'main.sh': 'echo main', 'root/tool': '#!/bin/sh\n', 'data/shipped': 'shipped\n' },
  setUp: 'chmod 700 root; chmod 755 root/tool; mkdir -m 1777 -p var/tmp'
})
const WITH_USER = await build('user', {
  files: { 'home/app/.profile': 'profile\n', 'srv/secret': 'own\n', 'app/code': 'code\n' },
  setUp: 'chown -R 1000:1000 home/app srv; chmod 750 home/app; chmod 700 srv',
  instructions: ['USER app', 'WORKDIR /app']
})
const WITH_FILES = await build('files', {
  files: { 'tmp/cache/seed': 'seed\n', 'models/deep/weights': 'weights\n' },
  setUp: 'ln -s deep/weights models/link; ln models/deep/weights models/same; head -c 3000000 /dev/zero >models/large',
  instructions: ['VOLUME /models']
})

const SMALL_DISK = { Disk: '2MB' }
const fill = (folder) => `for n in 1 2 3; do head -c 1000000 /dev/zero >${folder}/$n; done`
const OVER_DISK = /passed its disk limit of 2 MB/
const inputs = [inline('input\n', '/inputs/a')]

/** Each `prints` that and exits with 0, or ends with `code` and a reason that `says` this and `never` that. */
const CASES = {
  'writes to its working directory, and relative paths lead where they do from /': {
    does: 'echo model >model.txt; mkdir .tmp; cp model.txt outputs/a; sh main.sh; find inputs -type f; cat ../inputs/a data/shipped /outputs/a',
    inputs,
    prints: 'main\ninputs/a\ninput\nshipped\nmodel\n'
  },
  'reaches a result path below one of the image’s folders': {
    does: 'echo deep >data/outputs/a; cat /data/outputs/a',
    task: { ResultPaths: [{ Name: 'outputs', Path: '/data/outputs' }] },
    prints: 'deep\n'
  },
  'cannot write to an input by its relative path': { does: 'echo x >inputs/a', inputs, code: 1, says: /inputs are read-only: write to/ },
  'writes to /var/tmp': { does: 'echo kept >/var/tmp/a; cat /var/tmp/a', prints: 'kept\n' },
  'runs as its image’s user, with a home and a working directory that it can write to': {
    does: 'id -u; id -G; cat ~/.profile /srv/secret code; mkdir -m 700 ~/.cache /outputs/own; pwd >new; echo $HOME >~/.cache/a; cat new ~/.cache/a',
    image: WITH_USER,
    prints: '1000\n1000 50\nprofile\nown\ncode\n/app\n/home/app\n'
  },
  'finds and changes the files in its image’s volume and /tmp, which cost it no Disk': {
    does: 'cat /tmp/cache/seed /models/link; echo more >>/models/deep/weights; cat /models/same; rm -r /tmp/cache; sleep 1',
    image: WITH_FILES,
    resources: SMALL_DISK,
    prints: 'seed\nweights\nweights\nmore\n'
  },
  'fills its working directory': { does: fill('.'), resources: SMALL_DISK, code: 125, says: OVER_DISK },
  'fills its home': { does: fill('~'), image: WITH_USER, resources: SMALL_DISK, code: 125, says: OVER_DISK },
  'fills a volume that has files': { does: fill('/models'), image: WITH_FILES, resources: SMALL_DISK, code: 125, says: OVER_DISK },
  'fills a private folder, and stays': { does: `mkdir -m 700 /tmp/own; ${fill('/tmp/own')}; sleep 600`, image: WITH_USER, resources: SMALL_DISK, code: 125, says: OVER_DISK },
  'keeps results in private files and folders': {
    does: 'umask 77; mkdir /outputs/own /tmp/own; echo result >/outputs/own/a; sleep 1; chmod 0 /outputs/own/a /outputs/own',
    image: WITH_USER,
    prints: '',
    outputs: { 'outputs/own/a': 'result\n' }
  },
  'puts 128 MiB into /dev/shm': { does: 'dd if=/dev/zero of=/dev/shm/a bs=1M count=128 && echo fits', resources: { Memory: '512MiB' }, prints: 'fits\n' },
  'leaves 600 processes to be reaped': {
    // A shell would reap them itself, so it makes way for `sleep`.
    does: '(for n in $(seq 600); do sh -c "true &"; done; sleep 1; grep -l "^State:.Z" /proc/*/status | wc -l; kill $$) & exec sleep 600',
    code: 143,
    outputs: { stdout: '0\n' }
  },
  'writes its results in the wrong place': { does: 'cd /tmp; mkdir outputs; echo a >outputs/a.txt', code: 0, says: /code 0; \/outputs stayed empty, and what the program wrote elsewhere/ },
  'writes a result': { does: 'touch /outputs/a', code: 0, says: /exited with code 0/, never: /empty/ },
  'exits with 3': { does: 'exit 3', code: 3, says: /exited with code 3/ },
  'exits with 137': { does: 'exit 137', code: 137, says: /exited with code 137/, never: /out of memory/ },
  'kills its own child': { does: 'timeout -s KILL 1 sleep 60; exit $?', code: 137, says: /exited with code 137/, never: /out of memory/ },
  'needs a tool under /root': { does: '/root/tool', code: 126, says: /ran as user \d+ in place of root .*out of \/root/ },
  'needs a network': { does: 'wget -q http://files.invalid/', code: 1, says: /the job has no network/ },
  ...(HAS_LIMITS && {
    'eats memory': {
      does: 'dd if=/dev/zero of=/dev/null bs=256M count=1',
      ...(IS_PODMAN ? { says: /out of memory|try a higher Memory/ } : { code: 125, says: /ran out of memory; its limit is 64 MB/ })
    }
  })
}

const places = { embedded: {} }
if (HAS_LIMITS && !USER) places['at a provider'] = { DIVEBELL_ENDPOINT: (await open()).url }

for (const [place, env] of Object.entries(places)) {
  describe(place, { concurrency: 2 }, () => {
    for (const [name, { does, prints, code, says, never, outputs = {}, ...more }] of Object.entries(CASES)) {
      test(`a program that ${name}`, async () => {
        const ran = await run(job(does, { image: PLAIN, ...more }), env)
        if (prints !== undefined) assertPrints(ran, prints)
        if (code !== undefined) assert.equal(ran.code, code, ran.all)
        if (says) assert.match(ran.reason, says)
        if (never) assert.doesNotMatch(ran.reason, never)
        for (const [path, text] of Object.entries(outputs)) assert.equal(ran.files[path], text)
        assert.equal(/does not enforce limits on memory, CPU, processes/.test(ran.reason), !HAS_LIMITS, ran.reason)
      })
    }

    test('a command that the image lacks could not be started', async () => {
      const spec = job('', { image: PLAIN })
      spec.Tasks[0].Engine.Params.Entrypoint = ['absent']
      const ran = await run(spec, env)
      assert.equal(ran.code, 125)
      assert.match(ran.reason, /could not be started: .*executable file not found/)
    })
  })
}

test('no program is root or has a capability, whatever its image says', async () => {
  const image = await build('root', { instructions: ['USER 0:0'] })
  const ran = await run(job('id -u; id -G; grep -E "^(CapBnd|NoNewPrivs)" /proc/self/status; ls /sys/class/net; ! touch /new', { image }))
  assert.match(ran.files.stdout, /^[1-9]\d*\n[1-9]\d*\nCapBnd:\t0{16}\nNoNewPrivs:\t1\nlo\n$/)
  assert.equal(ran.code, 0)
})

test('a local input that only its owner may read is read, whoever the program is', async () => {
  const path = file('own', 'private\n')
  chmodSync(path, 0o600)
  for (const owned of USER ? [path, dirname(path)] : []) chownSync(owned, USER, USER)
  for (const image of [PLAIN, WITH_USER]) assertPrints(await run(job('cat /in', { image, inputs: [local(path, '/in')] })), 'private\n')
})

test('a working directory that is too large to copy can be read, and a failed write says why', async () => {
  const image = await build('large', { setUp: 'mkdir app; truncate --size 257M app/model', instructions: ['WORKDIR /app'] })
  const ran = await run(job('ls; touch new', { image }))
  assert.equal(ran.files.stdout, 'model\n')
  assert.match(ran.reason, /too large to copy/)
})

test('what an embedded run found of an image is kept in DIVEBELL_CACHE_DIR', async () => {
  const cache = folder()
  if (USER) chownSync(cache, USER, USER)
  assertPrints(await run(job('echo ran', { image: PLAIN }), { DIVEBELL_CACHE_DIR: cache }), 'ran\n')
  assert.equal(readdirSync(join(cache, 'images-1')).length, 1)
})

test('`doctor` runs a container, and says what is not enforced', async () => {
  const { code, stdout } = await command(['doctor'])
  assert.match(stdout, HAS_LIMITS ? /^ok +engine/m : /^note +engine .*does not enforce limits on memory, CPU, processes/m)
  assert.equal(code, 0)
})
