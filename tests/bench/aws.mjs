// On the AWS emulators: the requests that one job makes, and a function's cold start under AWS's runtime emulator.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { copyFileSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { createServer, request as forward } from 'node:http'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { exec, figure, folder, http, latency, launch, median, repeat, report, sleep, timed } from './measure.mjs'
import { connect, launchServe, wasmJob } from './provider.mjs'

const JOBS = 10
const PROVIDER_PRIVATE_KEY = `0x${randomBytes(32).toString('hex')}`
const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_DYNAMODB, FUNCTIONS, RIE, ROOT } = process.env
const counts = {}
const count = (name, amount = 1) => (counts[name] = (counts[name] ?? 0) + amount)

/** By DynamoDB's rules: a unit for each KB, doubled in a transaction, and one for each change of the due index. */
function writeUnits(operation, request) {
  const writes = request.TransactItems?.map((action) => Object.values(action)[0]) ?? (/Put|Delete/.test(operation) ? [request] : [])
  const units = ({ Item, Key }) => {
    const bytes = Object.entries(Item ?? Key).reduce((sum, [name, value]) => sum + name.length + Object.values(value)[0].length, 0)
    // A move within the index is a delete and a put.
    const index = /evaluation#|live#execution/.test((Item ?? Key).sk.S) ? (Item?.dueAt && Number(Item.rev.N) > 1 ? 2 : 1) : 0
    return Math.ceil(bytes / 1024) * (request.TransactItems ? 2 : 1) + index
  }
  return writes.reduce((sum, write) => sum + units(write), 0)
}

/** Timers ask as much with no job at all: empty polls, the indexes, and the workers' heartbeats. */
function note(request, body, answer) {
  const [service, operation] = request.headers['x-amz-target']?.split('.') ?? ['S3', request.method]
  const json = service === 'S3' ? {} : JSON.parse(body)
  if (json.IndexName || json.Item?.pk.S === 'nodes' || (operation === 'ReceiveMessage' && !answer.includes('ReceiptHandle'))) return
  count(`${service.replace(/Amazon|_.*/g, '')} ${operation}`)
  if (service.startsWith('Dynamo')) count('write units', writeUnits(operation, json))
}

const proxy = createServer(async (request, response) => {
  const [body, { method, headers, url }] = [await buffer(request), request]
  const target = headers['x-amz-target']?.startsWith('Dynamo') ? AWS_ENDPOINT_URL_DYNAMODB : AWS_ENDPOINT_URL
  const answered = async (answer) => {
    const bytes = await buffer(answer)
    note(request, body, bytes)
    response.writeHead(answer.statusCode, answer.headers).end(bytes)
  }
  forward(target + url, { method, headers, agent: false }, answered).on('error', () => response.destroy()).end(body)
})
await once(proxy.listen(0, '127.0.0.1'), 'listening')
const through = `http://127.0.0.1:${proxy.address().port}`
const server = await launchServe({
  PROVIDER_PRIVATE_KEY,
  AWS_ENDPOINT_URL: through,
  AWS_ENDPOINT_URL_DYNAMODB: through,
  DIVEBELL_ENGINES: 'wasm',
  DIVEBELL_SUBMITTERS: '*'
})

// The command signs, where a token would cost a read for each request. The job prints one line, and is not polled.
const job = wasmJob()
job.Tasks[0].ResultPaths[0].Path = '/unused'
job.Tasks[0].Engine.Params.Parameters = ['/inputs', '/tmp']
const [client, file] = [await connect(), join(folder(), 'job.json')]
await client.run(job, 100)
await sleep(3000)
writeFileSync(file, JSON.stringify(job))
for (const name of Object.keys(counts)) delete counts[name]
const ids = await repeat(JOBS, async () => {
  const id = await exec('divebell', ['run', file, '--detach', '--endpoint', 'http://127.0.0.1:8030'])
  return sleep(2500).then(() => id.trim())
})
const counted = Object.entries(counts).sort()
for (const id of ids) assert.equal((await client.status(id)).state, 'completed')
report('For one job, from submission to its end', 'Requests')
for (const [name, total] of counted) report(name, total / JOBS)
report('all requests', counted.reduce((sum, [name, total]) => sum + (name === 'write units' ? 0 : total), 0) / JOBS)
await server.end()
proxy.close().closeAllConnections()

const secret = { Name: 'bench', SecretString: PROVIDER_PRIVATE_KEY, ClientRequestToken: randomBytes(16).toString('hex') }
const authorization = 'AWS4-HMAC-SHA256 Credential=test/20260101/us-east-1/secretsmanager/aws4_request, Signature=0'
await http(AWS_ENDPOINT_URL, { method: 'POST', headers: { authorization, 'x-amz-target': 'secretsmanager.CreateSecret' }, body: JSON.stringify(secret) })
const event = (name) => readFileSync(join(ROOT, `tests/sam/events/${name}Function.json`))
const emulator = join(folder(), 'rie')
copyFileSync(RIE, emulator)
await exec('chmod', ['+x', emulator])

/** The emulator starts the function with its first invocation. */
async function coldStart([, binary, env, body]) {
  const runtime = await launch(emulator, [join(FUNCTIONS, binary, 'bootstrap')], env, 'http://127.0.0.1:8080/')
  const invoke = () => http('http://127.0.0.1:8080/2015-03-31/functions/function/invocations', { method: 'POST', body, agent: false })
  return timed(async () => assert.equal(JSON.parse((await invoke()).text).statusCode, 200)).finally(runtime.end)
}

const functions = [
  ['An empty `lambda_http` function', 'divebell-lambda-baseline', {}, event('Discovery')],
  ['Root document, key in the environment', 'divebell-lambda-api', { PROVIDER_PRIVATE_KEY }, event('Discovery')],
  ['Root document, key in Secrets Manager', 'divebell-lambda-api', { DIVEBELL_SECRET_ID: 'bench' }, event('Discovery')],
  ['Nonce, key in Secrets Manager', 'divebell-lambda-api', { DIVEBELL_SECRET_ID: 'bench' }, event('Credentials')]
]
const rounds = await repeat(20, () => repeat(functions.length, (index) => coldStart(functions[index])))
const times = (index) => rounds.map((round) => round[index])
report('Cold start to first answer', 'Time', 'Of the empty one')
functions.forEach(([name], index) => report(name, latency(times(index)), figure(median(times(index)) / median(times(0)))))
for (const name of ['api', 'stream', 'events']) {
  const zip = join(folder(), 'function.zip')
  await exec('python', ['-m', 'zipfile', '-c', zip, join(FUNCTIONS, `divebell-lambda-${name}`, 'bootstrap')])
  report(`divebell-lambda-${name}, zipped`, `${figure(statSync(zip).size / 1e6)} MB`)
}
