//! The proxies that are set by hand in Windows, macOS or GNOME. A DAW that was started from the desktop
//! has no proxy variables. Automatic configuration is a script, which FitEQ does not run.

/// Each proxy is "host:port".
#[derive(Debug, Default, PartialEq)]
pub(super) struct ProxySettings {
    http: Option<String>,
    https: Option<String>,
    socks: Option<String>,
    /// Hosts to reach directly. A `*` may stand for the start or the end of a name.
    exceptions: Vec<String>,
}

#[cfg(windows)]
pub(super) fn settings() -> ProxySettings {
    let key =
        windows_registry::CURRENT_USER.open(r"Software\Microsoft\Windows\CurrentVersion\Internet Settings");
    let Some(key) = key.ok().filter(|key| key.get_u32("ProxyEnable").is_ok_and(|flag| flag != 0)) else {
        return ProxySettings::default();
    };
    let [servers, exceptions] =
        ["ProxyServer", "ProxyOverride"].map(|name| key.get_string(name).unwrap_or_default());
    ProxySettings::of_windows(&servers, &exceptions)
}

#[cfg(not(windows))]
pub(super) fn settings() -> ProxySettings {
    let output_of = |program: &str, arguments: &[&str]| {
        let output = std::process::Command::new(program).args(arguments).output();
        output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
    };
    if cfg!(target_os = "macos") {
        ProxySettings::of_macos(&output_of("/usr/sbin/scutil", &["--proxy"]))
    } else {
        ProxySettings::of_gnome(&output_of("gsettings", &["list-recursively", "org.gnome.system.proxy"]))
    }
}

#[cfg(any(not(windows), test))]
fn host_and_port(host: &str, port: &str) -> Option<String> {
    (!host.is_empty() && !matches!(port, "" | "0")).then(|| format!("{host}:{port}"))
}

impl ProxySettings {
    pub fn address_for(&self, is_https: bool, host: &str) -> Option<String> {
        let host = host.to_lowercase();
        let covers = |pattern: &String| match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
            (Some(end), _) => host.ends_with(end),
            (_, Some(start)) => host.starts_with(start),
            _ if pattern == "<local>" => !host.contains('.'),
            _ => host == *pattern || host.ends_with(&format!(".{}", pattern.trim_start_matches('.'))),
        };
        if self.exceptions.iter().any(covers) {
            return None;
        }
        let with_scheme = |scheme: &str, proxy: &String| {
            if proxy.contains("://") { proxy.clone() } else { format!("{scheme}://{proxy}") }
        };
        let own = if is_https { &self.https } else { &self.http };
        // Windows means SOCKS 4, and the others 5.
        let socks = if cfg!(windows) { "socks4" } else { "socks5h" };
        own.as_ref()
            .map(|proxy| with_scheme("http", proxy))
            .or(self.socks.as_ref().map(|proxy| with_scheme(socks, proxy)))
    }

    /// The servers are one for everything, or "http=a:80;https=b:443;socks=c:1080".
    #[cfg(any(windows, test))]
    fn of_windows(servers: &str, exceptions: &str) -> Self {
        let items = || servers.split([';', ' ']).filter(|item| !item.is_empty());
        let named = |name: &str| items().find_map(|item| item.strip_prefix(name)).map(str::to_owned);
        let for_all = items().find(|item| !item.contains('=')).map(str::to_owned);
        Self {
            http: named("http=").or(for_all.clone()),
            https: named("https=").or(for_all),
            socks: named("socks="),
            exceptions: exceptions
                .split(';')
                .map(|host| host.trim().to_lowercase())
                .filter(|host| !host.is_empty())
                .collect(),
        }
    }

    /// Lines of "Key : value". The exceptions have numbers for keys.
    #[cfg(any(not(windows), test))]
    fn of_macos(text: &str) -> Self {
        let pairs = || text.lines().filter_map(|line| line.trim().split_once(" : "));
        let value = |key: String| pairs().find(|(own, _)| *own == key).map_or("", |(_, value)| value);
        let proxy = |kind: &str| {
            host_and_port(value(format!("{kind}Proxy")), value(format!("{kind}Port")))
                .filter(|_| value(format!("{kind}Enable")) == "1")
        };
        let exceptions =
            pairs().filter(|(key, _)| key.parse::<u32>().is_ok()).map(|(_, host)| host.to_lowercase());
        Self {
            http: proxy("HTTP"),
            https: proxy("HTTPS"),
            socks: proxy("SOCKS"),
            exceptions: exceptions.collect(),
        }
    }

    /// Lines of "schema key value", with text in single quotes.
    #[cfg(any(not(windows), test))]
    fn of_gnome(text: &str) -> Self {
        let value = |schema: &str, key: &str| {
            let start = format!("org.gnome.system.proxy{schema} {key} ");
            text.lines().find_map(|line| line.strip_prefix(&start)).unwrap_or_default()
        };
        if value("", "mode") != "'manual'" {
            return Self::default();
        }
        let proxy = |schema| host_and_port(value(schema, "host").trim_matches('\''), value(schema, "port"));
        let exceptions = value("", "ignore-hosts").split('\'').skip(1).step_by(2).map(str::to_lowercase);
        Self {
            http: proxy(".http"),
            https: proxy(".https").or(proxy(".http")),
            socks: proxy(".socks"),
            exceptions: exceptions.collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gives_its_proxy_and_its_exceptions() {
        let macos = "<dictionary> {\n  ExceptionsList : <array> {\n    0 : *.Local\n  }\n  HTTPEnable : 0\n  HTTPPort : 1\n  \
            HTTPProxy : off\n  HTTPSEnable : 1\n  HTTPSPort : 3128\n  HTTPSProxy : gate\n}";
        let gnome = "org.gnome.system.proxy ignore-hosts ['localhost', '*.local']\norg.gnome.system.proxy mode 'manual'\n\
            org.gnome.system.proxy.http host ''\norg.gnome.system.proxy.http port 8080\n\
            org.gnome.system.proxy.https host 'gate'\norg.gnome.system.proxy.https port 3128";
        let windows = ProxySettings::of_windows("ftp=other:21;https=gate:3128", "<local>; *.local");
        for settings in [windows, ProxySettings::of_macos(macos), ProxySettings::of_gnome(gnome)] {
            assert_eq!(settings.address_for(true, "example.org").as_deref(), Some("http://gate:3128"));
            assert_eq!(settings.address_for(false, "example.org"), None);
            assert_eq!(settings.address_for(true, "NAS.local"), None);
        }
        assert_eq!(ProxySettings::of_gnome(&gnome.replace("manual", "none")), ProxySettings::default());
    }

    #[test]
    fn one_proxy_serves_both_schemes_and_socks_serves_what_is_left() {
        let one = ProxySettings::of_windows("gate:80", "");
        assert_eq!(
            [true, false].map(|is_https| one.address_for(is_https, "a.b").unwrap()),
            ["http://gate:80"; 2]
        );
        let socks = ProxySettings::of_windows("socks=gate:1080", "").address_for(true, "a.b").unwrap();
        assert!(socks.starts_with("socks") && socks.ends_with("://gate:1080"), "{socks}");
    }
}
