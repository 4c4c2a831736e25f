// What publishers and consumers do: publish, order, download.
import { ocean } from '../../acceptance/client.mjs'
import { chain } from './chain.mjs'
import { ddos } from './mocks.mjs'
import { ok, request } from './server.mjs'

export { ocean, provider as oceanJs, sha256 } from '../../acceptance/client.mjs'

// ocean.js prints every nonce that it gets.
console.log = () => {}

// An asset with one service, `main`: a compute service if `compute` is given. `algorithm` makes it one.
export async function publish(server, files, { on = chain, owner, credentials, algorithm, ...service } = {}) {
  owner ??= await on.wallet()
  const tokens = await on.createTokens(owner)
  const { nftAddress, datatokenAddress } = tokens
  const ddo = {
    id: ocean.generateDid(nftAddress, on.id),
    version: '4.1.0',
    chainId: on.id,
    nftAddress,
    metadata: { name: 'Asset', type: algorithm ? 'algorithm' : 'dataset', algorithm },
    credentials,
    services: [{
      id: 'main',
      type: service.compute ? 'compute' : 'access',
      files: await server.encrypt({ ...tokens, files }, on.id),
      datatokenAddress,
      serviceEndpoint: server.url,
      timeout: 0,
      ...service
    }],
    nft: { address: nftAddress, owner: owner.address, state: 0 },
    event: { from: owner.address }
  }
  ddos.set(ddo.id, ddo)
  return { ...tokens, server, chain: on, owner, ddo, did: ddo.id, service: ddo.services[0] }
}

export const target = (asset, wallet) =>
  ({ documentId: asset.did, serviceId: asset.service.id, consumerAddress: wallet.address })

export const initialize = (asset, wallet, more) => asset.server.get('initialize', { ...target(asset, wallet), ...more })

export const feeFor = async (asset, wallet) => ok(await initialize(asset, wallet)).json.providerFee

// A consumer's order, and the ways to use it.
export class Purchase {
  constructor(asset, wallet, transferTxId) {
    Object.assign(this, { asset, wallet, transferTxId })
  }

  // Signed, unless `changes` brings its own `signature`.
  async query({ server = this.asset.server, nonce, ...changes } = {}) {
    const { asset, wallet, transferTxId } = this
    const signed = await server.signed(wallet, asset.did, nonce)
    return { ...target(asset, wallet), transferTxId, fileIndex: 0, ...signed, ...changes }
  }

  async url(changes) {
    return (changes?.server ?? this.asset.server).at('download', await this.query(changes))
  }

  async download(changes, headers) {
    return request(await this.url(changes), { headers })
  }
}

export async function buy(asset, wallet) {
  wallet ??= await asset.chain.wallet()
  return new Purchase(asset, wallet, await asset.chain.startOrder(asset, wallet, await feeFor(asset, wallet)))
}

export const publishAndBuy = async (...args) => buy(await publish(...args))

export const addresses = (...wallets) => [{ type: 'address', values: wallets.map((wallet) => wallet.address) }]
