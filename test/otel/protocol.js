// Decodes OTLP by the official .proto files, and refuses what they do not define.
const path = require('node:path');
const { expect } = require('chai');
const protobuf = require('protobufjs');
const { PROJECT } = require('../support/app.js');

const root = new protobuf.Root();
root.resolvePath = (_, file) => path.join(PROJECT, 'node_modules/@elastic/mockotlpserver', file);
root.loadSync('opentelemetry/proto/collector/trace/v1/trace_service.proto').resolveAll();
const Request = root.lookupType('ExportTraceServiceRequest');
const Response = root.lookupType('ExportTraceServiceResponse');

const ID_BYTES = { traceId: 16, spanId: 8, parentSpanId: 8 };
const LENGTH_DELIMITED = 2;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** The library's own decoder passes over unknown fields and ignores wire types. */
function checkWire(type, bytes) {
  const reader = protobuf.Reader.create(bytes);
  while (reader.pos < reader.len) {
    const tag = reader.uint32();
    const field = type.fieldsById[tag >>> 3];
    if (!field) throw new Error(`${type.name} has no field ${tag >>> 3}`);
    const isMessage = field.resolvedType instanceof protobuf.Type;
    const wireType = isMessage ? LENGTH_DELIMITED : (protobuf.types.basic[field.type] ?? 0);
    if ((tag & 7) !== wireType) throw new Error(`${field.name} has the wire type ${tag & 7}`);
    if (isMessage) checkWire(field.resolvedType, reader.bytes());
    else if (field.type === 'string') utf8.decode(reader.bytes());
    else reader.skipType(wireType);
  }
}

/** OTLP's JSON differs from protobuf's: ids are hexadecimal, and enums are numbers. */
function fromJsonValue(field, value) {
  const { resolvedType, type, name } = field;
  if (resolvedType instanceof protobuf.Type) return fromJson(resolvedType, value);
  if (resolvedType) expect(Object.values(resolvedType.values), name).to.include(value);
  else if (type === 'bytes') return Buffer.from(/^(?:[\da-f]{2})*$/i.exec(value)[0], 'hex');
  else if (type === 'string') expect(value.isWellFormed(), name).to.equal(true);
  else if (type === 'bool' || type === 'double') expect(value, name).to.be.a(type === 'bool' ? 'boolean' : 'number');
  else expect(`${value}`, name).to.match(type === 'int64' ? /^-?\d+$/ : /^\d+$/);
  return value;
}

function fromJson(type, object) {
  expect(object, type.name).to.be.an('object');
  const entries = Object.entries(object).map(([key, value]) => {
    const field = type.fields[key];
    if (!field) throw new Error(`${type.name} has no field ${key}`);
    return [key, field.repeated ? value.map((item) => fromJsonValue(field, item)) : fromJsonValue(field, value)];
  });
  return Object.fromEntries(entries);
}

function attributesOf({ attributes = [] }) {
  const plain = ({ intValue, ...rest }) => (intValue === undefined ? Object.values(rest)[0] : Number(intValue));
  return Object.fromEntries(attributes.map(({ key, value }) => [key, plain(value)]));
}

function plainSpan(span, resource, scope) {
  const ids = Object.entries(ID_BYTES).map(([name, length]) => {
    if (name === 'parentSpanId' && !span[name]?.length) return [name, undefined];
    expect(span[name], name).to.have.length(length);
    expect(span[name].some(Boolean), `${name} is all zeros`).to.equal(true);
    return [name, span[name].toString('hex')];
  });
  const [start, end] = [span.startTimeUnixNano, span.endTimeUnixNano].map(BigInt);
  expect(start > 0n && start <= end, `from ${start} to ${end}`).to.equal(true);
  const events = (span.events ?? []).map((event) => ({ name: event.name, ...attributesOf(event) }));
  const described = { attributes: attributesOf(span), resource: attributesOf(resource), scope: scope.name };
  return { ...span, ...Object.fromEntries(ids), ...described, events, start, end };
}

/** The spans of a request, as plain objects. */
function decodeRequest(body, isJson) {
  const bytes = isJson ? Request.encode(Request.fromObject(fromJson(Request, JSON.parse(body)))).finish() : body;
  checkWire(Request, bytes);
  const { resourceSpans = [] } = Request.toObject(Request.decode(bytes), { longs: String });
  return resourceSpans.flatMap(({ resource, scopeSpans }) =>
    scopeSpans.flatMap(({ scope, spans = [] }) => spans.map((span) => plainSpan(span, resource, scope))),
  );
}

function encodeResponse(response, isJson) {
  return isJson ? JSON.stringify(response) : Response.encode(Response.fromObject(response)).finish();
}

module.exports = { decodeRequest, encodeResponse };
