// The functions that the shell adds to JavaScript's own.
host => {
  'use strict';
  const md5NeedsString = 10261;

  // They are not enumerable, so that `for (key in document)` sees only its fields.
  function add(target, functions) {
    for (const [name, value] of Object.entries(functions)) {
      Object.defineProperty(target, name, {value, writable: true, configurable: true});
    }
  }

  add(Array, {
    sum: values => (values.length === 0 ? null : values.reduce((total, value) => total + value)),
    avg: values => (values.length === 0 ? null : Array.sum(values) / values.length),
    stdDev(values) {
      const mean = Array.avg(values);
      return Math.sqrt(Array.avg(values.map(value => (value - mean) ** 2)));
    },
    contains: (values, wanted) => values.includes(wanted),
    unique: values => [...new Set(values)],
  });

  add(Object, {
    extend(target, source, deep) {
      for (const [key, value] of Object.entries(source ?? {})) {
        const nests = Array.isArray(value) || value?.constructor === Object;
        target[key] =
          deep && nests ? Object.extend(Array.isArray(value) ? [] : {}, value, true) : value;
      }
      return target;
    },
    merge: (first, second, deep) => Object.extend(Object.extend({}, first, deep), second, deep),
    keySet: object => Object.keys(object),
    bsonsize: object => (object === null ? 0 : host.size(object)),
  });

  add(String.prototype, {
    ltrim() { return this.trimStart(); },
    rtrim() { return this.trimEnd(); },
    pad(length, right, filler = ' ') {
      return right ? this.padEnd(length, filler) : this.padStart(length, filler);
    },
  });

  add(RegExp.prototype, {
    toJSON() { return {$regex: this.source, $options: this.flags}; },
  });

  add(Number.prototype, {
    zeroPad(length) { return String(this).padStart(length, '0'); },
    toPercentStr() { return `${(this * 100).toFixed(2)}%`; },
  });

  add(globalThis, {
    hex_md5(text) {
      if (typeof text !== 'string') host.fail(md5NeedsString, 'hex_md5 takes a single string');
      return host.md5(text);
    },
    bsonWoCompare: (left, right) => host.compare(left, right),
    bsonBinaryEqual: (left, right) => host.identical(left, right),
    isNumber: value => typeof value === 'number',
    isString: value => typeof value === 'string',
    isObject: value => typeof value === 'object',
    assert(condition, message) {
      if (!condition) throw new Error(message ? `assert failed : ${message}` : 'assert failed');
    },
    sleep: milliseconds => host.sleep(milliseconds),
    // A script has no output.
    print() {},
    printjson() {},
    printjsononeline() {},
  });
}
