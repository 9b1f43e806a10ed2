//! `express-xmi lsp`, the language server. This file takes messages in turn, and looks for findings
//! only while none is waiting, so that no work is done on a text that has been edited since.

mod capabilities;
mod express;
mod findings;
mod markdown;
mod protocol;
mod rules;
mod surroundings;
mod workspace;

use std::{
    collections::VecDeque,
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    path::PathBuf,
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    time::Duration,
};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::{
    protocol::{Answer, Params, Range, Refusal},
    workspace::Workspace,
};
use crate::diagnostic::{Code, Error, Result};

/// How long the typing must pause before the other open files are checked again.
const PAUSE: Duration = Duration::from_millis(300);

pub(super) fn serve() -> Result<()> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        _ = std::iter::from_fn(|| Message::read(&mut input).transpose())
            .try_for_each(|message| sender.send(message));
    });
    let mut server = Server {
        receiver,
        waiting: VecDeque::new(),
        stage: Stage::New,
        workspace: Workspace::default(),
        rules: rules::Rules::default(),
        express: express::Express::default(),
        edited: Vec::new(),
        affected: Vec::new(),
    };
    server.run().map_err(|cause| Error::io("talk to", "the editor", &cause))?;
    match server.stage {
        Stage::ShutDown => Ok(()),
        _ => Err(Error::new(Code::Io, "the editor has left without asking for a shutdown")),
    }
}

#[derive(PartialEq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

struct Server {
    receiver: Receiver<io::Result<Message>>,
    waiting: VecDeque<Message>,
    stage: Stage,
    workspace: Workspace,
    express: express::Express,
    rules: rules::Rules,
    /// The open files whose findings are due at once, and those that can wait for a pause.
    edited: Vec<PathBuf>,
    affected: Vec<PathBuf>,
}

impl Server {
    fn run(&mut self) -> io::Result<()> {
        loop {
            self.take_in()?;
            match self.waiting.pop_front() {
                Some(Message::Notification(it)) if it.method == "exit" => return Ok(()),
                Some(Message::Notification(it)) => self.note(it)?,
                Some(Message::Request(request)) => self.respond(request)?,
                Some(Message::Response(_)) => {}
                None if let Some(path) = self.edited.pop() => self.publish(path)?,
                None => {
                    let patience = if self.affected.is_empty() { Duration::MAX } else { PAUSE };
                    match self.receiver.recv_timeout(patience) {
                        Ok(message) => self.waiting.push_back(message?),
                        Err(RecvTimeoutError::Timeout) => self.edited.append(&mut self.affected),
                        Err(RecvTimeoutError::Disconnected) => return Ok(()),
                    }
                }
            }
        }
    }

    fn take_in(&mut self) -> io::Result<()> {
        self.receiver
            .try_iter()
            .try_for_each(|message| message.map(|it| self.waiting.push_back(it)))
    }

    /// The parameters of the notifications of this method that are yet to be handled.
    fn coming<'a>(&'a self, method: &'a str) -> impl Iterator<Item = &'a Value> {
        self.waiting.iter().filter_map(move |message| match message {
            Message::Notification(it) if it.method == method => Some(&it.params),
            _ => None,
        })
    }

    fn note(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let (Ok(params), Stage::Serving) = (serde_json::from_value::<Params>(params), &self.stage)
        else {
            return Ok(());
        };
        let path = params.path();
        match &*method {
            "textDocument/didOpen" => self.workspace.open(&path, params.text_document),
            "textDocument/didChange" => self.workspace.change(&path, params),
            "textDocument/didClose" => {
                self.workspace.close(&path);
                let cleared = json!({ "uri": params.text_document.uri, "diagnostics": [] });
                notify("textDocument/publishDiagnostics", cleared)?;
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.look_again()
            }
            _ => return Ok(()),
        }
        self.express = express::Express::default();
        self.edited.retain(|it| *it != path);
        self.edited.push(path);
        self.affected = self.workspace.open_files().cloned().collect();
        self.affected.retain(|it| !self.edited.contains(it));
        Ok(())
    }

    fn publish(&mut self, path: PathBuf) -> io::Result<()> {
        let Some(site) = self.workspace.site(&path) else { return Ok(()) };
        let found = guarded(|| {
            let all = if site.is_ron() { rules::findings(&site) } else { express::findings(&site) };
            Ok(findings::spelt(&site, all))
        });
        let (uri, version) = (site.document.uri.clone(), site.document.version);
        self.take_in()?;
        if self.coming("textDocument/didChange").any(|it| it["textDocument"]["uri"] == *uri) {
            return Ok(());
        }
        let all = found.unwrap_or_else(|Refusal(_, message)| {
 json!([{ "range": Range::default(), "severity": 1, "message": message }])
});
        notify(
            "textDocument/publishDiagnostics",
            json!({ "uri": uri, "version": version, "diagnostics": all }),
        )
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let is_cancelled = self.coming("$/cancelRequest").any(|it| it["id"] == json!(id));
        let answer = match (&self.stage, &*method) {
            (Stage::New, "initialize") => {
                (self.stage, self.workspace) = (Stage::Serving, Workspace::new(&params));
                Ok(capabilities::all())
            }
            (Stage::New, _) => {
                Err(Refusal(ErrorCode::ServerNotInitialized, "initialize first".into()))
            }
            (Stage::ShutDown, _) => {
                Err(Refusal(ErrorCode::InvalidRequest, "already shut down".into()))
            }
            (_, "shutdown") => {
                (self.stage, self.workspace) = (Stage::ShutDown, Workspace::default());
                Ok(Value::Null)
            }
            _ if is_cancelled => Err(Refusal(ErrorCode::RequestCanceled, "cancelled".into())),
            _ => guarded(|| self.answer(&method, params)),
        };
        send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        if !capabilities::REQUESTS.contains(&method) {
            return Err(Refusal(
                ErrorCode::MethodNotFound,
                format!("there is no method `{method}`"),
            ));
        }
        let params: Params = serde_json::from_value(params)
            .map_err(|cause| Refusal(ErrorCode::InvalidParams, cause.to_string()))?;
        let site = match method {
            "workspace/symbol" => self.workspace.any_site(),
            _ => self.workspace.site(&params.path()),
        };
        match site {
            Some(site) if site.is_ron() => self.rules.answer(method, &site, &params),
            Some(site) => self.express.answer(method, &site, &params),
            None => Ok(Value::Null),
        }
    }
}

/// A fault of ours in one answer must not end the user's session.
fn guarded(work: impl FnOnce() -> Answer) -> Answer {
    let message = "this is a fault of express-xmi; please report it with this file";
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Refusal(ErrorCode::InternalError, message.into())))
}

fn notify(method: &str, params: Value) -> io::Result<()> {
    send(Notification::new(method.to_owned(), params))
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}
