//! Which proxy a download goes through: the environment's, or else the one in the system's settings.

use ureq::Proxy;
use ureq::http::Uri;

use super::system_proxy;

/// In the order in which they count.
const VARIABLES: [&str; 6] =
    ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];

/// A proxy that cannot be used is an error, since whoever set it does not want a direct connection.
pub(super) fn for_address(uri: &Uri) -> Result<Option<Proxy>, String> {
    let host = uri.host().unwrap_or_default();
    if matches!(host, "localhost" | "127.0.0.1" | "[::1]") {
        return Ok(None);
    }
    // The value may hold a password, so it is not quoted.
    let unusable = |source: &str| {
        format!("{source} is not a proxy's address, such as http://host:3128 or socks5://host:1080")
    };
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if let Some(name) = VARIABLES.into_iter().find(is_set) {
        let is_usable = std::env::var(name).is_ok_and(|value| Proxy::new(&value).is_ok());
        // This reads NO_PROXY too.
        return if is_usable { Ok(Proxy::try_from_env()) } else { Err(unusable(name)) };
    }
    let address = system_proxy::settings().address_for(uri.scheme_str() == Some("https"), host);
    address.map(|address| Proxy::new(&address).map_err(|_| unusable("the system's proxy"))).transpose()
}
