// The bridge and its callers, compiled and deployed.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ethers } from 'ethers'
import solc from 'solc'
import { until } from '../../jobs/support/command.mjs'

export const FEE = ethers.utils.parseEther('0.03')
export const SECONDS_TO_SETTLE = 3600
export const [CID, STDOUT, STDERR, EXIT_CODE] = [0, 1, 2, 3]

function compile(...paths) {
  const sources = Object.fromEntries(paths.map((path) => [path, { content: readFileSync(join(process.env.ROOT, path), 'utf8') }]))
  const settings = { evmVersion: 'paris', optimizer: { enabled: true }, outputSelection: { '*': { '*': ['abi', 'evm.bytecode.object'] } } }
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify({ language: 'Solidity', sources, settings })))
  assert.deepEqual(errors.map((error) => error.formattedMessage), [], 'the compiler has no error and no warning')
  return Object.assign({}, ...Object.values(contracts))
}

const compiled = compile(
  'infra/bridge/DivebellBridge.sol',
  'infra/bridge/LilypadCallerInterface.sol',
  'examples/bridge/ExampleCaller.sol',
  'tests/chain/support/RudeCaller.sol'
)

export async function signerOn(chain, wallet) {
  chain.rpc.pollingInterval = 50
  return chain.rpc.getSigner((wallet ?? (await chain.wallet())).address)
}

export async function deploy(signer, name, ...args) {
  const { abi, evm } = compiled[name]
  return (await new ethers.ContractFactory(abi, evm.bytecode.object, signer).deploy(...args)).deployed()
}

export async function deployBridge(chain, operator, secondsToSettle = SECONDS_TO_SETTLE) {
  const signer = await signerOn(chain)
  const bridge = await deploy(signer, 'DivebellBridge', operator.address, FEE, secondsToSettle, 500_000)
  const caller = await deploy(signer, 'ExampleCaller', bridge.address)
  return {
    bridge,
    caller,
    signer,
    /** Gives the job's id. */
    async run(spec, resultType = STDOUT, { from = caller, value = FEE } = {}) {
      const { logs } = await (await from.run(typeof spec === 'string' ? spec : JSON.stringify(spec), resultType, { value })).wait()
      return bridge.interface.parseLog(logs[0]).args.job.id.toNumber()
    },
    async answer(id) {
      const { success, text } = await until(`the answer to job ${id}`, async () => [await caller.answers(id)].find((answer) => answer.isKnown), 200)
      return [success, text]
    },
    settlements: async () => (await bridge.queryFilter('LilypadJobResultsReturned')).map((event) => event.args.result)
  }
}

export const digestOf = (requester, spec, resultType) =>
  ethers.utils.keccak256(ethers.utils.defaultAbiCoder.encode(['address', 'bytes32', 'uint8'], [requester, ethers.utils.id(spec), resultType]))
