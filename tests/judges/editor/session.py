"""Files as a user sees them. In a place such as "front.‸spokes", the caret is the cursor."""

import asyncio
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path


def position(text, offset):
    lines = text[:offset].split("\n")
    return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


def offset(text, at):
    lines = text.split("\n")
    before = lines[at.line].encode("utf-16-le")[: 2 * at.character].decode("utf-16-le")
    return sum(len(line) + 1 for line in lines[: at.line]) + len(before)


def applied(text, edits):
    for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
        start, end = offset(text, edit.range.start), offset(text, edit.range.end)
        text = text[:start] + edit.new_text + text[end:]
    return text


class Session:
    def __init__(self, client, root):
        self.client, self.root, self.texts = client, root, {}

    def text(self, uri):
        path = Path(to_fs_path(uri))
        return self.texts[path] if path in self.texts else path.read_text()

    def shown(self, uri, marked):
        """The file's name, and the line with the range in brackets."""
        text = self.text(uri)
        start, end = offset(text, marked.start), offset(text, marked.end)
        line = text[:start].split("\n")[-1] + f"«{text[start:end]}»" + text[end:].split("\n")[0]
        return f"{Path(to_fs_path(uri)).name}: {line.strip()}"

    async def open(self, name):
        file = File(self, self.root / name)
        self.texts[file.path] = file.path.read_bytes().decode()
        self.client.text_document_did_open(
            types.DidOpenTextDocumentParams(types.TextDocumentItem(file.uri, "", 0, file.text))
        )
        await file.checked()
        return file


class File:
    def __init__(self, session, path):
        self.session, self.client, self.path = session, session.client, path
        self.uri, self.version = path.as_uri(), 0
        self.id = types.TextDocumentIdentifier(self.uri)

    @property
    def text(self):
        return self.session.texts[self.path]

    @property
    def findings(self):
        found = self.client.diagnostics[self.uri]
        return [(it.code, self.session.shown(self.uri, it.range).split(": ", 1)[1]) for it in found]

    async def checked(self):
        while True:
            waiting = self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
            published = await asyncio.wait_for(waiting, 60)
            if (published.uri, published.version) == (self.uri, self.version):
                return

    async def edit(self, old, new):
        start = self.text.index(old)
        marked = types.Range(position(self.text, start), position(self.text, start + len(old)))
        self.session.texts[self.path] = self.text.replace(old, new, 1)
        self.version += 1
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(self.version, self.uri),
                [types.TextDocumentContentChangePartial(marked, new)],
            )
        )
        await self.checked()

    def at(self, place):
        cursor = self.text.index(place.replace("‸", "")) + place.index("‸")
        return {"text_document": self.id, "position": position(self.text, cursor)}

    async def definition(self, place):
        params = types.DefinitionParams(**self.at(place))
        found = await self.client.text_document_definition_async(params)
        return [self.session.shown(it.uri, it.range) for it in found or []]

    async def references(self, place):
        params = types.ReferenceParams(context=types.ReferenceContext(False), **self.at(place))
        found = await self.client.text_document_references_async(params)
        return sorted(self.session.shown(it.uri, it.range) for it in found)

    async def hover(self, place):
        found = await self.client.text_document_hover_async(types.HoverParams(**self.at(place)))
        return found and found.contents.value

    async def offers(self, place):
        params = types.CompletionParams(**self.at(place))
        return [it.label for it in await self.client.text_document_completion_async(params) or []]

    async def offers_for(self, old, new):
        await self.edit(old, new.replace("‸", ""))
        offers = await self.offers(new)
        await self.edit(new.replace("‸", ""), old)
        return offers

    async def renamed(self, place, name):
        """The new text of each file that changes, by its name."""
        params = types.RenameParams(new_name=name, **self.at(place))
        edit = await self.client.text_document_rename_async(params)
        return {
            Path(uri).name: applied(self.session.text(uri), edits)
            for uri, edits in edit.changes.items()
        }

    async def formatted(self):
        params = types.DocumentFormattingParams(self.id, types.FormattingOptions(2, True))
        return applied(self.text, await self.client.text_document_formatting_async(params))

    async def fixes(self):
        """By the title of each fix, the text that it gives."""
        found = list(self.client.diagnostics[self.uri])
        params = types.CodeActionParams(self.id, found[0].range, types.CodeActionContext(found))
        actions = await self.client.text_document_code_action_async(params)
        return {it.title: applied(self.text, it.edit.changes[self.uri]) for it in actions}
