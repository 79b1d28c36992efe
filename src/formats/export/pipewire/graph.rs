//! A filter-chain's nodes and links, and the module that holds them.

use super::nodes::Node;
use crate::formats::export::content::quoted;
use crate::formats::fingerprint;
use crate::system::System;

const LONGEST_NAME: usize = 32;

#[derive(Default)]
pub(in crate::formats::export) struct Graph {
    nodes: String,
    links: String,
    inputs: String,
    outputs: String,
}

impl Graph {
    fn add_node(&mut self, name: &str, node: &str) {
        self.nodes += &format!("          {{ type = builtin name = {name} {node} }}\n");
    }

    fn link(&mut self, from: &str, to: &str, port: &str) {
        self.links += &format!("          {{ output = \"{from}:Out\" input = \"{to}:{port}\" }}\n");
    }

    /// The next input of the graph, with nodes in series, of which there is one at least. Returns the last.
    pub fn add_input(&mut self, prefix: &str, chain: &[Node]) -> String {
        let first = format!("{prefix}_{}", chain[0].0);
        self.add_node(&first, &chain[0].1);
        self.inputs += &format!("\"{first}:In\" ");
        self.add_chain(prefix, &first, &chain[1..])
    }

    /// Nodes in series after another. Returns the last.
    pub fn add_chain(&mut self, prefix: &str, after: &str, chain: &[Node]) -> String {
        let mut last = after.to_owned();
        for (ending, node) in chain {
            let name = format!("{prefix}_{ending}");
            self.add_node(&name, node);
            self.link(&last, &name, "In");
            last = name;
        }
        last
    }

    pub fn add_mixer(&mut self, name: &str, sources: &[String]) {
        self.add_node(name, "label = mixer");
        for (number, source) in (1..).zip(sources) {
            self.link(source, name, &format!("In {number}"));
        }
    }

    pub fn add_output(&mut self, node: &str) {
        self.outputs += &format!("\"{node}:Out\" ");
    }

    /// `shared` is whole lines for both ends of the sink. Each end may have properties of its own too.
    pub fn into_module(self, system: &System, shared: &str, [capture, playback]: [&str; 2]) -> String {
        let Self { nodes, links, inputs, outputs } = self;
        let (title, rate_hz) = (quoted(format!("FitEQ {}", system.name).trim()), system.rate_hz.round());
        let name = node_name(&system.name, &nodes);
        format!(
            "# From FitEQ. Save it in ~/.config/pipewire/pipewire.conf.d/ and restart PipeWire.
# Nodes that end in _q give the band before them its Q, which not every version of PipeWire can set.
context.modules = [
  {{ name = libpipewire-module-filter-chain
    args = {{
      node.description = {title}
      media.name = {title}
      filter.graph = {{
        nodes = [
{nodes}        ]
        links = [
{links}        ]
        inputs = [ {inputs}]
        outputs = [ {outputs}]
      }}
      audio.rate = {rate_hz}
{shared}      capture.props = {{ node.name = \"{name}\" media.class = Audio/Sink{capture} }}
      playback.props = {{ node.name = \"{name}_output\" node.passive = true{playback} }}
    }}
  }}
]
"
        )
    }
}

/// Two sinks of one name cannot both be installed, and profiles often share a name, or have none.
fn node_name(profile_name: &str, nodes: &str) -> String {
    let plain = profile_name.to_ascii_lowercase();
    let words: Vec<&str> =
        plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let start: String = format!("fiteq_{}", words.join("_")).chars().take(LONGEST_NAME).collect();
    format!("{}_{}", start.trim_end_matches('_'), &fingerprint(&format!("{profile_name}{nodes}"))[..8])
}
