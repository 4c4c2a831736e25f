// The smallest WASM modules, written out byte by byte. Every length is below 128, and so takes one byte.
const sized = (bytes) => [bytes.length, ...bytes]
const name = (text) => sized([...Buffer.from(text)])
const section = (id, ...items) => [id, ...sized([items.length, ...items.flat()])]
const assemble = (...sections) => Buffer.from([...Buffer.from('\0asm\x01\0\0\0'), ...sections.flat()])

const [TYPES, IMPORTS, FUNCTIONS, MEMORIES, EXPORTS, CODE] = [1, 2, 3, 5, 7, 10]
const [FUNCTION, MEMORY] = [0, 2]

/** It exports a memory of 7 pages under each of these names. With a name twice it is not valid. */
export const library = (...names) => assemble(section(MEMORIES, [0, 7]), section(EXPORTS, ...names.map((each) => [...name(each), MEMORY, 0])))

/** Its `_start` does nothing. With `from`, it imports a memory of at least 99 pages from that module. */
export const program = (from) =>
  assemble(
    section(TYPES, [0x60, 0, 0]),
    from ? section(IMPORTS, [...name(from), ...name('memory'), MEMORY, 0, 99]) : [],
    section(FUNCTIONS, [0]),
    section(EXPORTS, [...name('_start'), FUNCTION, 0]),
    section(CODE, sized([0, 0x0b]))
  )
