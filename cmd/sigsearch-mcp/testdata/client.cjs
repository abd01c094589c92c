// Drives a server with npm's client: node client.cjs PROGRAM DIR. DIR has notes.txt, and ../outside exists.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { Client } = require("@modelcontextprotocol/sdk/client/index.js");
const { StdioClientTransport } = require("@modelcontextprotocol/sdk/client/stdio.js");

async function main([command, dir]) {
  const client = new Client({ name: "test", version: "1" });
  client.onerror = (error) => { throw error; }; // such as a line on standard output that is no message
  await client.connect(new StdioClientTransport({ command, args: ["mcp", dir], env: process.env }));
  assert.match(client.getInstructions(), /Start with search/);

  const { tools } = await client.listTools();
  assert.deepEqual(tools.map((tool) => [tool.name, tool.annotations.readOnlyHint, tool.inputSchema.required]).sort(), [
    ["grep", true, ["pattern"]], ["read", true, ["path"]], ["search", true, ["query"]],
  ]);

  const call = async (name, args, isError = false) => {
    const result = await client.callTool({ name, arguments: args });
    assert.equal(result.isError ?? false, isError, result.content[0].text);
    return result.content[0].text;
  };
  assert.match(await call("search", { query: "otters" }), /^notes.txt\n2:an otter swims\n/);
  fs.writeFileSync(path.join(dir, "new.txt"), "a badger digs\n");
  assert.match(await call("grep", { pattern: "badg.r" }), /^new.txt\n1:a badger digs\n/);
  assert.match(await call("read", { path: "notes.txt", start_line: 2 }), /^2:an otter swims\n/);
  assert.match(await call("read", { path: "../outside" }, true), /top folder/);
  assert.match(await call("grep", { pattern: "dig(" }, true), /literal=true/);
  assert.match(await call("search", { words: "otter" }, true), /words|query/);
  await client.close();
}

main(process.argv.slice(2));
