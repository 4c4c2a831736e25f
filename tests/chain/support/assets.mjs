// Assets that are published on the chain, for a catalog to find.
import { ethers } from 'ethers'
import { ocean, provider as oceanJs } from '../../acceptance/client.mjs'
import { CONTAINER } from '../../acceptance/settings.mjs'
import { until } from '../../jobs/support/command.mjs'
import { NFT } from '../../provider/support/chain.mjs'
import { call } from '../../vaults/support.mjs'

export { ocean, oceanJs }

export const resolve = (provider, { did }) => call(provider, `/api/aquarius/assets/ddo/${did}`)
export const stateOf = async (provider, { did }) => (await call(provider, `/api/aquarius/state/ddo?did=${did}`)).body

export async function draft(chain, provider, { files = [], owner, ...service } = {}) {
  owner ??= await chain.wallet()
  const tokens = await chain.createTokens(owner)
  const { nftAddress, datatokenAddress } = tokens
  const ddo = {
    id: ocean.generateDid(nftAddress, chain.id),
    version: '4.1.0',
    chainId: chain.id,
    nftAddress,
    metadata: { name: 'First', description: '', author: 'test', license: 'CC0', type: 'dataset' },
    services: [{
      id: 'main',
      type: service.compute ? 'compute' : 'access',
      files: await oceanJs.encrypt({ ...tokens, files }, chain.id, provider.url),
      datatokenAddress,
      serviceEndpoint: provider.url,
      timeout: 0,
      ...service
    }]
  }
  return { ...tokens, chain, provider, owner, ddo, did: ddo.id }
}

/** Publishes the asset's DDO with `changes`, encrypted for its provider. Gives the transaction's hash. */
export async function publish(asset, changes = {}, { by = asset.owner, url = asset.provider.url, hash, proofs = [] } = {}) {
  const ddo = { ...asset.ddo, ...changes }
  const encrypted = await oceanJs.encrypt(ddo, asset.chain.id, asset.provider.url)
  const args = [0, url, '0x', '0x02', encrypted, hash ?? ethers.utils.sha256(Buffer.from(JSON.stringify(ddo))), proofs]
  return (await asset.chain.send(by, asset.nftAddress, NFT, 'setMetaData', ...args)).transactionHash
}

export const named = (asset, name) => ({ metadata: { ...asset.ddo.metadata, name } })

export async function published(...args) {
  const asset = await draft(...args)
  return Object.assign(asset, { tx: await publish(asset) })
}

/** Orders a file, and downloads it with ocean.js's URL. */
export async function download(asset, wallet, { service = 'main', index = 0, headers } = {}) {
  const quote = await call(asset.provider, `/api/services/initialize?documentId=${asset.did}&serviceId=${service}&consumerAddress=${wallet.address}`)
  const order = await asset.chain.startOrder(asset, wallet, quote.body.providerFee)
  const url = await oceanJs.getDownloadUrl(asset.did, service, index, order, asset.provider.url, wallet)
  return call({ url }, '', { headers })
}

/** With ocean.js. Gives the job once it has finished. */
export async function runCode(asset, wallet, rawcode, output) {
  const { chain, provider: { url } } = asset
  const [environment] = (await oceanJs.getComputeEnvironments(url))[chain.id]
  const [dataset, algorithm] = [{ documentId: asset.did, serviceId: 'main' }, { meta: { rawcode, container: CONTAINER } }]
  const validUntil = Math.floor(Date.now() / 1000) + 600
  const quote = await oceanJs.initializeCompute([dataset], algorithm, environment.id, validUntil, url, wallet.address)
  dataset.transferTxId = await chain.startOrder(asset, wallet, quote.datasets[0].providerFee, environment.consumerAddress)
  const [{ jobId }] = await oceanJs.computeStart(url, wallet, environment.id, dataset, algorithm, undefined, undefined, output)
  return until('the job', async () => (await oceanJs.computeStatus(url, wallet.address, jobId)).find((job) => [31, 32, 70].includes(job.status)), 250)
}
