// The shell's notation for values.
() => {
  'use strict';
  // A value whose one-line form is shorter than this is not spread over lines.
  const lineLength = 80;

  // `indent` is null for a single line.
  function show(value, indent) {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value?.tojson === 'function') return value.tojson();
    if (value === null || typeof value !== 'object' || value instanceof RegExp) return String(value);

    const inner = indent === null ? null : `${indent}\t`;
    const [open, close, items] = Array.isArray(value)
      ? ['[', ']', Array.from(value, element => show(element, inner))]
      : ['{', '}', Object.keys(value).map(key => `"${key}" : ${show(value[key], inner)}`)];
    if (items.length === 0) return `${open} ${close}`;
    if (indent === null) return `${open} ${items.join(', ')} ${close}`;
    return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
  }

  Object.defineProperty(Date.prototype, 'tojson', {
    value() { return `ISODate("${this.toISOString().replace('.000Z', 'Z')}")`; },
    writable: true,
    configurable: true,
  });
  globalThis.tojsononeline = value => show(value, null);
  globalThis.tojson = (value, indent = '', oneLine = false) => {
    const line = show(value, null);
    return oneLine || line.length < lineLength ? line : show(value, indent);
  };
}
