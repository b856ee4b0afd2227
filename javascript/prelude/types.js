// The shell's constructors for BSON types. Each works with and without `new`.
host => {
  'use strict';
  const badValue = 2;
  const invalidUuid = 207;
  const invalidBase64 = 10270;
  const objectIdNotHex = 10430;
  const objectIdLength = 10448;

  const text = value => host.convert(value, 'string');
  const isHex = value => /^[0-9a-f]*$/i.test(value);

  function box(code, message, ...conversion) {
    try {
      return host.box(...conversion);
    } catch {
      return host.fail(code, message);
    }
  }

  // By the names that $type gives. None of them may be missing.
  const opaque = {toString: () => '[object BSON]'};
  host.prototypes = {object: Object.prototype, regex: opaque, dbPointer: opaque};

  function define(type, constructor, members) {
    const common = {
      tojson() { return this.toString(); },
    };
    for (const source of [common, members]) {
      for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
        Object.defineProperty(constructor.prototype, name, {...member, enumerable: false});
      }
    }
    host.prototypes[type] = constructor.prototype;
    globalThis[constructor.name] = constructor;
  }

  define('objectId', function ObjectId(hex) {
    if (hex === undefined) return host.newObjectId();
    if (hex instanceof ObjectId) return hex;
    if (String(hex).length !== 24) host.fail(objectIdLength, 'invalid object id: length');
    return box(objectIdNotHex, 'invalid object id: not hex', String(hex), 'objectId');
  }, {
    get str() { return text(this); },
    isObjectId: true,
    valueOf() { return this.str; },
    toString() { return `ObjectId("${this.str}")`; },
    toJSON() { return {$oid: this.str}; },
    getTimestamp() { return new Date(parseInt(this.str.slice(0, 8), 16) * 1000); },
    equals(other) { return this.str === other?.str; },
  });
  ObjectId.fromDate = date =>
    ObjectId(Math.floor(date.getTime() / 1000).toString(16).padStart(8, '0').padEnd(24, '0'));

  define('long', function NumberLong(value) {
    const message = 'the argument of NumberLong must be representable as an int64';
    if (typeof value === 'number' && !Number.isInteger(value)) host.fail(badValue, message);
    return box(badValue, message, typeof value === 'bigint' ? String(value) : value ?? 0, 'long');
  }, {
    get floatApprox() { return this.toNumber(); },
    get top() { return host.halves(this)[0]; },
    get bottom() { return host.halves(this)[1]; },
    get exactValueString() { return text(this); },
    toNumber() { return host.convert(this, 'double'); },
    valueOf() { return this.toNumber(); },
    toString() {
      return Math.abs(this) < 2 ** 31 ? `NumberLong(${text(this)})` : `NumberLong("${text(this)}")`;
    },
    toJSON() { return {$numberLong: text(this)}; },
    compare(other) { return Math.sign(host.compare(this, other)); },
  });

  define('int', function NumberInt(value) {
    return host.box(value | 0, 'int');
  }, {
    toNumber() { return host.convert(this, 'double'); },
    valueOf() { return this.toNumber(); },
    toString() { return `NumberInt(${text(this)})`; },
    toJSON() { return this.toNumber(); },
  });

  define('decimal', function NumberDecimal(value) {
    return box(badValue, 'Input is not a valid Decimal128 value.', value ?? '0', 'decimal');
  }, {
    toString() { return `NumberDecimal("${text(this)}")`; },
    toJSON() { return {$numberDecimal: text(this)}; },
    equals(other) { return host.compare(this, other) === 0; },
  });

  function binary(subtype, encoded, format, code) {
    if (!Number.isInteger(subtype) || subtype < 0 || subtype > 255) {
      host.fail(badValue, 'BinData subtype must be a Number between 0 and 255 inclusive');
    }
    if (typeof encoded !== 'string') host.fail(badValue, 'BinData data must be a String');
    return box(code, `invalid ${format}`, encoded, 'binData', format, subtype);
  }

  define('binData', function BinData(subtype, base64) {
    return binary(subtype, base64, 'base64', invalidBase64);
  }, {
    get type() { return host.binaryParts(this)[0]; },
    get len() { return host.binaryParts(this)[1]; },
    subtype() { return this.type; },
    length() { return this.len; },
    base64() { return host.convert(this, 'string', 'base64'); },
    hex() { return host.convert(this, 'string', 'hex').toLowerCase(); },
    toString() {
      if (this.type !== 4 || this.len !== 16) return `BinData(${this.type},"${this.base64()}")`;
      return `UUID("${host.convert(this, 'string', 'uuid')}")`;
    },
    toJSON() { return {$binary: this.base64(), $type: this.type.toString(16).padStart(2, '0')}; },
  });
  globalThis.HexData = function HexData(subtype, hex) {
    return binary(subtype, hex, 'hex', badValue);
  };
  globalThis.MD5 = function MD5(hex) {
    if (hex?.length !== 32) host.fail(badValue, 'MD5 string must have 32 characters');
    return HexData(5, hex);
  };
  globalThis.UUID = function UUID(value) {
    if (value === undefined) return host.newUuid();
    if (value.length === 32 && isHex(value)) return HexData(4, value);
    return binary(4, value, 'uuid', invalidUuid);
  };

  define('timestamp', function Timestamp(seconds = 0, increment = 0) {
    for (const half of [seconds, increment]) {
      if (typeof half !== 'number' || !(half >= 0 && half < 2 ** 32)) {
        host.fail(badValue, `each part of a Timestamp must be from 0 to 4294967295, got ${half}`);
      }
    }
    return host.timestamp(seconds, increment);
  }, {
    get t() { return host.halves(this)[0]; },
    get i() { return host.halves(this)[1]; },
    getTime() { return this.t; },
    getInc() { return this.i; },
    toString() { return `Timestamp(${this.t}, ${this.i})`; },
    toJSON() { return {$timestamp: {t: this.t, i: this.i}}; },
  });

  define('javascript', function Code(source = '', scope) {
    if (scope !== undefined) host.fail(badValue, 'Shale does not support Code with a scope');
    return host.code(String(source));
  }, {
    get code() { return host.codeText(this); },
    toString() { return `Code(${JSON.stringify(this.code)})`; },
  });

  define('dbRef', function DBRef($ref, $id, $db) {
    const fields = $db === undefined ? {$ref, $id} : {$ref, $id, $db};
    return Object.assign(Object.create(DBRef.prototype), fields);
  }, {
    getRef() { return this.$ref; },
    getCollection() { return this.$ref; },
    getId() { return this.$id; },
    getDb() { return this.$db; },
    toString() {
      const parts = [this.$ref, this.$id, ...(this.$db === undefined ? [] : [this.$db])];
      return `DBRef(${parts.map(part => tojson(part)).join(', ')})`;
    },
  });

  // Each of these is its own constructor and its only instance.
  for (const [name, type] of [['MinKey', 'minKey'], ['MaxKey', 'maxKey']]) {
    const key = function () { return key; };
    Object.defineProperty(key, Symbol.hasInstance, {value: value => value === key});
    key.toString = () => `[object ${name}]`;
    key.toJSON = () => ({[`$${type}`]: 1});
    key.tojson = () => `{ "$${type}" : 1 }`;
    host[type] = globalThis[name] = key;
  }

  const isoDate =
    /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ](\d\d)(?::?(\d\d)(?::?(\d\d(?:\.\d+)?))?)?(?:Z|([+-])(\d\d):?(\d\d)?)?)?$/;
  globalThis.ISODate = function ISODate(value) {
    if (value === undefined) return new Date();
    const parts = isoDate.exec(value);
    if (!parts) throw new Error(`invalid ISO date: ${value}`);
    const [, year, month, day, hour, minute, second, , zoneHours, zoneMinutes] =
      parts.map(part => Number(part ?? 0));
    const offset = (parts[7] === '-' ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
    const date = new Date(0);
    date.setUTCFullYear(year, month - 1, day);
    date.setUTCHours(hour, minute - offset, 0, Math.round(second * 1000));
    return date;
  };
}
