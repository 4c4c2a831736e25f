// A provider with all four doors, whose worker can be held back so that jobs wait.
import { Client } from '../jobs/support/api.mjs'
import { backlog, enqueue } from '../jobs/support/aws.mjs'
import { start, until } from '../jobs/support/command.mjs'
import { BUSYBOX, file } from '../jobs/support/files.mjs'
import { stack } from '../jobs/support/provider.mjs'
import { FEE, STDOUT, deployBridge, signerOn } from '../chain/support/bridge.mjs'
import { chain } from '../provider/support/chain.mjs'
import { inherited, serve } from '../provider/support/server.mjs'

export const clientOf = (provider, wallet) =>
  new Client(provider, { wallet, address: wallet.address, keyFile: file('key', wallet.privateKey) })

export async function fourDoors(settings) {
  const [services, operator] = [await stack(), await chain.wallet()]
  const contracts = await deployBridge(chain, operator)
  const server = await serve({
    ...inherited(/^AWS_/),
    ...services,
    PROVIDER_PRIVATE_KEY: operator.privateKey,
    LOG_LEVEL: 'info',
    DIVEBELL_SUBMITTERS: '*',
    DIVEBELL_BRIDGE: contracts.bridge.address,
    DIVEBELL_FOLLOW_SECONDS: '1',
    DIVEBELL_ENVIRONMENTS: [{ id: 'default', maxJobs: 100 }],
    ...settings
  })
  const worker = start(['worker'], { env: server.env })
  await worker.says(/worker registered/)
  const intake = `${services.DIVEBELL_QUEUE_URL_PREFIX}intake`
  return Object.assign(server, {
    address: operator.address,
    contracts,
    somebody: async () => clientOf(server, await chain.wallet()),
    pauseWorker: () => worker.signal('SIGSTOP'),
    resumeWorker: () => worker.signal('SIGCONT'),
    /** Returns when each has been admitted or rejected. */
    async deliver(...messages) {
      await enqueue(intake, messages)
      await until('the intake queue to empty', async () => (await backlog(intake)) === 0)
    }
  })
}

export const bridgeSpec = (script, vaults) =>
  JSON.stringify({
    Engine: 'docker',
    Docker: { Image: BUSYBOX, Entrypoint: ['sh', '-c', script] },
    Inputs: vaults.map((Vault, index) => ({ StorageSource: 'Vault', Vault, Path: `/inputs/${index}` })),
    Outputs: [{ Name: 'outputs', Path: '/outputs' }],
    Resources: { CPU: '100m', Memory: '64MB' }
  })

/** A request straight from the client's own address. */
export async function askBridge(on, { bridge, settlements }, client, spec) {
  const sender = bridge.connect(await signerOn(on, client.wallet))
  const { logs } = await (await sender.runLilypadJob(client.address, spec, STDOUT, { value: FEE })).wait()
  const id = bridge.interface.parseLog(logs[0]).args.job.id.toNumber()
  const settled = async () => (await settlements()).find((result) => result.id.eq(id))
  const job = async () => (await client.all('/api/v1/jobs', { label: `lilypad-job=${id}` }))[0]
  return { id, settled, job, answer: () => until(`the answer to request ${id}`, settled, 250) }
}
