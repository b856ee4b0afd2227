// RegExp.$1, RegExp.lastMatch and the like, which QuickJS lacks. Every way of matching calls exec.
() => {
  'use strict';
  const exec = RegExp.prototype.exec;
  let last = Object.assign([''], {index: 0, input: ''});

  RegExp.prototype.exec = function (text) {
    const match = exec.call(this, text);
    // A copy, since the caller may change what it is given.
    if (match !== null) last = Object.assign([...match], {index: match.index, input: match.input});
    return match;
  };

  function define(names, get) {
    for (const name of names) Object.defineProperty(RegExp, name, {get, configurable: true});
  }

  for (let group = 1; group <= 9; ++group) define([`$${group}`], () => last[group] ?? '');
  define(['input', '$_'], () => last.input);
  define(['lastMatch', '$&'], () => last[0]);
  define(['lastParen', '$+'], () => (last.length > 1 ? last.at(-1) ?? '' : ''));
  define(['leftContext', '$`'], () => last.input.slice(0, last.index));
  define(['rightContext', "$'"], () => last.input.slice(last.index + last[0].length));
}
