//! Downloads through proxies, and with the system's certificates. Every server is the test's own, on loopback.
//! The catalogue is at 127.0.0.2, where nothing listens, so only a proxy can reach it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;

use crate::cli::command;
use crate::server::ok;
use crate::support::*;

const LISTING: &str = "- [Aria](./lab/in-ear/Aria) by lab\n";
const HIDDEN: &str = "http://127.0.0.2:9";

/// Gives the port.
fn serve(talk: impl Fn(TcpStream) -> std::io::Result<()> + Send + 'static) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    // A client that refuses a certificate hangs up.
    std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| drop(talk(stream))));
    port
}

fn read_head(stream: impl Read) -> std::io::Result<String> {
    let lines = BufReader::new(stream).lines().take_while(|line| !line.as_ref().is_ok_and(String::is_empty));
    lines.collect()
}

fn answer(mut stream: impl Read + Write) -> std::io::Result<()> {
    read_head(&mut stream)?;
    stream.write_all(ok(LISTING).as_bytes())?;
    stream.flush()
}

fn socks_5(mut stream: TcpStream) -> std::io::Result<()> {
    let (mut greeting, mut request) = ([0; 2], [0; 10]);
    stream.read_exact(&mut greeting)?;
    stream.read_exact(&mut vec![0; greeting[1].into()])?;
    stream.write_all(&[5, 0])?;
    stream.read_exact(&mut request)?;
    assert_eq!(request, [5, 1, 0, 1, 127, 0, 0, 2, 0, 9]);
    stream.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
    answer(stream)
}

fn http_proxy(mut stream: TcpStream) -> std::io::Result<()> {
    if read_head(&stream)?.starts_with("CONNECT 127.0.0.2:9") {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
        return answer(stream);
    }
    stream.write_all(ok(LISTING).as_bytes())
}

/// What the program says, with only these variables, and only the folder's programs on the path.
fn download(folder: &Path, address: &str, variables: &[(&str, &str)]) -> String {
    let mut command = command(folder, &format!("search --address {address} --download"));
    for name in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY", "SSL_CERT_FILE", "SSL_CERT_DIR"] {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    String::from_utf8(command.env("PATH", folder).envs(variables.iter().copied()).output().unwrap().stderr)
        .unwrap()
}

#[test]
fn the_proxy_variables_are_followed_and_a_bad_one_is_not_passed_by() {
    let folder = tempfile::tempdir().unwrap();
    let with = |variables: &[(&str, &str)]| download(folder.path(), HIDDEN, variables);
    let (socks, http) =
        (format!("socks5://127.0.0.1:{}", serve(socks_5)), format!("http://127.0.0.1:{}", serve(http_proxy)));
    assert_has(with(&[]), "the download failed");
    assert_has(with(&[("ALL_PROXY", &socks)]), "has 1 entries");
    assert_has(with(&[("http_proxy", &http)]), "has 1 entries");
    assert_has(with(&[("ALL_PROXY", &socks), ("NO_PROXY", "127.0.0.2")]), "the download failed");
    let refusal = with(&[("ALL_PROXY", "gopher://me:secret@127.0.0.1")]);
    assert!(
        refusal.contains("ALL_PROXY is not a proxy's address") && !refusal.contains("secret"),
        "{refusal}"
    );
}

#[test]
fn the_desktops_proxy_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let settings = format!(
        "mode 'manual'\norg.gnome.system.proxy.socks host '127.0.0.1'\norg.gnome.system.proxy.socks port {}",
        serve(socks_5)
    );
    let program =
        write(folder.path(), "gsettings", format!("#!/bin/sh\necho \"org.gnome.system.proxy {settings}\"\n"));
    std::fs::set_permissions(program, std::fs::Permissions::from_mode(0o755)).unwrap();
    assert_has(download(folder.path(), HIDDEN, &[]), "has 1 entries");
}

#[test]
fn a_certificate_is_trusted_once_the_system_trusts_it() {
    let (folder, own) =
        (tempfile::tempdir().unwrap(), rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap());
    let key = rustls::pki_types::PrivateKeyDer::Pkcs8(own.signing_key.serialize_der().into());
    #[allow(deprecated, reason = "it is the provider that the product has")]
    let builder =
        rustls::ServerConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let builder = builder.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let config = Arc::new(builder.with_single_cert(vec![own.cert.der().clone()], key).unwrap());
    let port = serve(move |stream| {
        answer(rustls::StreamOwned::new(rustls::ServerConnection::new(config.clone()).unwrap(), stream))
    });
    let address = format!("https://127.0.0.1:{port}");
    assert_has(download(folder.path(), &address, &[]), "certificate");
    let roots = write(folder.path(), "roots.pem", own.cert.pem());
    assert_has(
        download(folder.path(), &address, &[("SSL_CERT_FILE", roots.to_str().unwrap())]),
        "has 1 entries",
    );
}
