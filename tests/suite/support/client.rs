//! The least that an editor does. The benchmark of the language server uses it too.

use std::{
    io::{BufReader, Write},
    path::Path,
    process::{Child, ChildStdout, Command, Stdio},
};

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    output: BufReader<ChildStdout>,
    /// What has been said, but is sent only when something is awaited.
    unsent: Vec<u8>,
    pub uri: String,
    pub version: i32,
    requests: i32,
    /// The messages for the user that have come before a response.
    pub told: Vec<String>,
}

impl Client {
    /// With `file` open. Its path and that of `root` are absolute, and need no escapes.
    pub fn start(root: &Path, file: &Path) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_express-xmi"));
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let uri = format!("file://{}", file.display());
        let mut client = Self {
            server,
            output,
            unsent: Vec::new(),
            uri,
            version: 0,
            requests: 0,
            told: Vec::new(),
        };
        client.ask("initialize", json!({ "rootUri": format!("file://{}", root.display()) }));
        let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
        let document = json!({ "uri": client.uri, "version": 0, "text": text });
        client.tell("textDocument/didOpen", json!({ "textDocument": document }));
        client
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.unsent).unwrap();
    }

    /// Puts `text` in the place of some lines, or else of the whole file.
    pub fn edit(&mut self, lines: Option<std::ops::Range<usize>>, text: &str) {
        self.version += 1;
        let start_of = |line| json!({ "line": line, "character": 0 });
        let range = lines.map(|it| json!({ "start": start_of(it.start), "end": start_of(it.end) }));
        let (document, change) = (
            json!({ "uri": self.uri, "version": self.version }),
            json!({ "range": range, "text": text }),
        );
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// Gives the id of the request.
    pub fn request(&mut self, method: &str, mut params: Value) -> i32 {
        self.requests += 1;
        params["textDocument"] = json!({ "uri": self.uri });
        let request = Request::new(self.requests.into(), method.into(), params);
        Message::from(request).write(&mut self.unsent).unwrap();
        self.requests
    }

    fn receive(&mut self) -> Message {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(&std::mem::take(&mut self.unsent)).unwrap();
        Message::read(&mut self.output).unwrap().expect("the server has ended")
    }

    pub fn response(&mut self, id: i32) -> Response {
        loop {
            match self.receive() {
                Message::Response(response) if response.id == id.into() => return response,
                Message::Notification(it) => {
                    self.told.extend(it.params["message"].as_str().map(str::to_owned))
                }
                _ => {}
            }
        }
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Response {
        let id = self.request(method, params);
        self.response(id)
    }

    /// Those of the latest text, and how many sets came before them.
    pub fn findings(&mut self) -> (Vec<Value>, usize) {
        let mut earlier = 0;
        loop {
            let Message::Notification(Notification { params, .. }) = self.receive() else {
                continue;
            };
            match params["diagnostics"].as_array() {
                Some(all) if params["version"] == self.version => return (all.clone(), earlier),
                all => earlier += usize::from(all.is_some()),
            }
        }
    }

    pub fn stop(mut self) {
        self.ask("shutdown", json!({}));
        Message::from(Notification::new("exit".into(), ()))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        assert!(self.server.wait().unwrap().success());
    }
}
