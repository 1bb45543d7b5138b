// How the editor colours MMIXAL. A statement is a label, an opcode, operands, and a comment.

const WORD = /^[\w:\u007f-\uffff]+/;

function operandToken(stream) {
  if (stream.match(/^("[^"]*"?|'.')/)) return "string";
  if (stream.match(/^(\$\d+|\d[BF]\b|@)/)) return "atom";
  if (stream.match(/^(#[\da-f]+|\d+)/i)) return "number";
  if (stream.match(WORD)) return "variableName";
  stream.next();
  return null;
}

const MMIXAL = CodeMirror.StreamLanguage.define({
  startState: () => ({ field: 0 }),
  token(stream, state) {
    if (stream.sol()) state.field = 0;
    if (stream.sol() && stream.match(/^\s*%!.*/)) return "meta";
    if (stream.eatSpace()) {
      state.field += 1;
      state.isBegun = false;
      return null;
    }
    if (state.field >= 2 && stream.eat(";")) {
      state.field = 0;
      return null;
    }
    if (state.field < 2 && stream.match(WORD)) return state.field ? "keyword" : "labelName";
    if (
      state.field === 2 &&
      (state.isBegun ||= /[\w:\u007f-\uffff#'"@&~$(+-]/.test(stream.peek()))
    ) {
      return operandToken(stream);
    }
    stream.skipToEnd();
    return "comment";
  },
  languageData: { commentTokens: { line: "%" } },
});
