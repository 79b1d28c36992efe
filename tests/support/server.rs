//! A web server of the test's own, on loopback.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

/// Answers each path with the bytes that were set for it, or with 404.
pub struct Server {
    pub address: String,
    pub answers: Arc<Mutex<BTreeMap<String, String>>>,
    pub requests: Arc<Mutex<Vec<String>>>,
}

pub fn ok(body: &str) -> String {
    format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}", body.len())
}

pub fn status(code: u16) -> String {
    format!("HTTP/1.1 {code} No\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
}

impl Server {
    pub fn empty() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            address: format!("http://{}", listener.local_addr().unwrap()),
            answers: Arc::default(),
            requests: Arc::default(),
        };
        let (answers, requests) = (server.answers.clone(), server.requests.clone());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<String> = BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty())
                    .collect();
                let path = head[0].split(' ').nth(1).unwrap().to_owned();
                let answer = answers.lock().unwrap().get(&path).cloned().unwrap_or(status(404));
                requests.lock().unwrap().push(path);
                // The client hangs up on a body that is too large.
                let _ = stream.write_all(answer.as_bytes());
            }
        });
        server
    }

    pub fn set(&self, path: &str, answer: String) {
        self.answers.lock().unwrap().insert(path.into(), answer);
    }
}
