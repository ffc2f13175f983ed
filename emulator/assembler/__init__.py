"""The assembler, in four plain passes: parse, expand, lay out, emit. docs/assembly.md describes the language."""
