// What the engine's C++ calls: compiling a user's source, and telling what was thrown.
host => {
  'use strict';
  const makeFunction = Function;
  const evaluate = eval;
  const unknownError = 8;
  const interpreterFailure = 139;

  // Only these errors keep their code. One that a script sets itself is ignored, as in MongoDB.
  // The methods are bound now, since a script can replace those of the prototype.
  const codes = new WeakMap();
  const [codeOf, setCode] = [codes.get.bind(codes), codes.set.bind(codes)];
  host.fail = (code, message) => {
    const error = Object.assign(new Error(message), {code});
    setCode(error, code);
    throw error;
  };
  host.describe = thrown => {
    if (codeOf(thrown) !== undefined) return [codeOf(thrown), thrown.message];
    if (thrown instanceof Error) return [interpreterFailure, String(thrown)];
    const code = Object(thrown) === thrown ? interpreterFailure : unknownError;
    return [code, `uncaught exception: ${String(thrown)}`];
  };

  // Undefined if the body has a syntax error.
  function withBody(body) {
    try {
      return makeFunction(body);
    } catch {
      return undefined;
    }
  }

  // QuickJS shows no syntax tree, so the last statement is found by what compiles: the text before
  // it must be whole statements that do not end inside a comment.
  function returningLastExpression(source) {
    for (let at = source.length - 1; at >= 0; at--) {
      if (at > 0 && !';}\n'.includes(source[at - 1])) continue;
      const [before, last] = [source.slice(0, at), source.slice(at)];
      const continues = at > 0 && !/;\s*$/.test(before) && /^\s*[-+([`/]/.test(last);
      if (continues || /^\s*(\{|function\b)/.test(last) || !withBody(`return (${last}\n)`)) continue;
      if (withBody(before) && !withBody(`${before}@`)) {
        return withBody(`${before}\n;return (${last}\n)`);
      }
    }
    return undefined;
  }

  // A source is a function, or statements that return the value of the last if it is an expression.
  host.compile = text => {
    let end = text.length;
    while (end > 0 && /[\s;]/.test(text[end - 1])) end--;
    const source = text.slice(0, end);
    if (source === '') throw new SyntaxError('the function has no code');
    const code = source.replace(/^(\s|\/\/.*\n|\/\*[^]*?\*\/)*/, '');
    if (/^(async\s+)?function\b/.test(code) && withBody(`return (${source}\n)`)) {
      return evaluate(`(${source}\n)`);
    }
    return returningLastExpression(source) ?? makeFunction(text);
  };

  // Code in a document is compiled only if a script calls it.
  host.storedFunction = source => {
    let compiled;
    const stored = function (...values) {
      return (compiled ??= host.compile(source)).apply(this, values);
    };
    return Object.defineProperty(stored, 'toString', {value: () => source});
  };

  // A pattern that only PCRE understands stays boxed.
  host.storedRegex = (pattern, flags, boxed) => {
    try {
      return new RegExp(pattern, flags);
    } catch {
      return boxed;
    }
  };
}
