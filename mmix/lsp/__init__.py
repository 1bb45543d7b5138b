"""`mmix lsp`: a language server, as a thin layer over the assembler. It never runs a program.

document     what one pass of the assembler has found in a text
hover        what is said of the word under the cursor
completion   the names that may stand there
formatting   the book's columns
server       the protocol, through pygls
"""
