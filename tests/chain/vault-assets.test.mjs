// Ocean assets whose files are in vaults: a publisher's own, and a job's published results.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ethers } from 'ethers'
import { Client, assertRefused } from '../jobs/support/api.mjs'
import { until } from '../jobs/support/command.mjs'
import { NFT, TOKEN } from '../provider/support/chain.mjs'
import * as v from '../vaults/support.mjs'
import { download, draft, oceanJs, publish, published, resolve, runCode } from './support/assets.mjs'
import { follower, newChain } from './support/network.mjs'

const chain = await newChain()
const PUBLIC_URL = 'http://127.0.0.1:8030'
const provider = await follower(chain, { DIVEBELL_PUBLISH_URL: PUBLIC_URL })
const compute = { allowRawAlgorithm: true }

async function stored(of, bytes, settings) {
  const owner = await chain.wallet()
  const client = new Client(of, { wallet: owner, address: owner.address })
  const vault = await v.create(client, settings)
  return { owner, files: [{ type: 'vault', vault, cid: (await v.write(client, vault, bytes)).cid }] }
}

test("a public vault's file is downloaded through its owner's asset", async () => {
  const asset = await published(chain, provider, await stored(provider, 'open data'))
  const got = await download(asset, await chain.wallet())
  assert.deepEqual([got.body, got.headers.get('content-disposition')], ['open data', 'attachment;filename=data.txt'])
  assert.equal((await download(asset, await chain.wallet(), { headers: { range: 'bytes=5-' } })).body, 'data')
})

test("a private vault's file is computed on, and never downloaded", async () => {
  const [own, consumer] = [await stored(provider, 'one two', { private: true }), await chain.wallet()]
  assertRefused(await download(await published(chain, provider, own), consumer), 502, /vault is private/)
  const job = await runCode(await published(chain, provider, { ...own, compute }), consumer, 'cat /data/inputs/*/0 | wc -w')
  const url = await oceanJs.getComputeResultUrl(provider.url, consumer, job.jobId, 0)
  assert.match((await v.call({ url }, '')).body, /(^|\n)2\n$/)
})

test("a stranger cannot publish it, even by giving the NFT to the vault's owner", async () => {
  const { owner, files } = await stored(provider, 'secret', { private: true })
  const asset = await draft(chain, provider, { files, compute })
  await publish(asset)
  await chain.send(asset.owner, asset.datatokenAddress, TOKEN, 'mint', asset.owner.address, ethers.constants.WeiPerEther)
  await chain.send(asset.owner, asset.nftAddress, NFT, 'transferFrom', asset.owner.address, owner.address, 1)
  await until('the transfer', async () => (await resolve(provider, asset)).body.nft.owner === owner.address)
  const [info] = await oceanJs.checkDidFiles(asset.did, 'main', provider.url)
  assert.deepEqual([info.valid, /no such file in a vault/.test(info.error)], [false, true])
  const job = await runCode(await published(chain, provider, { files, compute }), await chain.wallet(), 'cat /data/inputs/*/0')
  assert.equal(job.status, 31)
})

test("a job's output becomes an asset of its consumer's, where the operator has turned that on", async () => {
  const [asset, consumer] = [await published(chain, provider, { ...(await stored(provider, 'x')), compute }), await chain.wallet()]
  const output = { publishOutput: 1, publishAlgorithmLog: true, metadata: { name: 'Findings' }, owner: asset.owner.address }
  const { resultsDid: did } = await runCode(asset, consumer, 'echo 42 >/data/outputs/answer.txt; echo logged', output)
  const ddo = await until('the new owner', async () => [(await resolve(provider, { did })).body].find(({ nft }) => nft.owner === consumer.address))
  assert.deepEqual([ddo.metadata.name, ddo.services[0].serviceEndpoint], ['Findings', PUBLIC_URL])
  const roles = await new ethers.Contract(ddo.nftAddress, NFT, chain.rpc).getPermissions(provider.wallet.address)
  assert.deepEqual([...roles], [false, false, false, false])

  const result = { chain, provider, did, owner: consumer, datatokenAddress: ddo.services[0].datatokenAddress }
  await chain.send(consumer, result.datatokenAddress, TOKEN, 'addMinter', consumer.address)
  const buyer = await chain.wallet()
  const files = [await download(result, buyer, { service: 'results' }), await download(result, buyer, { service: 'results', index: 1 })]
  assert.deepEqual(files.map(({ body }) => body), ['logged\n', '42\n'])

  assert.equal((await runCode(asset, consumer, 'echo 42 >/data/outputs/answer.txt; exit 1', output)).resultsDid, '')
  const off = await follower(chain)
  const elsewhere = await published(chain, off, { ...(await stored(off, 'x')), compute })
  assert.equal((await runCode(elsewhere, consumer, 'echo 42 >/data/outputs/answer.txt', output)).resultsDid, '')
})
