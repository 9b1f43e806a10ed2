// A source.js or a declarations.js from an earlier release calls these. With them it links fewer names, but works.
globalThis.bindings = () => new Map();
globalThis.declarationNamed ??= () => undefined;
