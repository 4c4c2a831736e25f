//! `divebell key`.

use anyhow::{Context, Result};
use clap::Subcommand;
use serde_json::json;

use crate::client::Client;
use crate::settings;
use crate::{Options, identity, output};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Write a new wallet key to --key-file, and print its address. An existing file is never replaced
    New,
    /// Print your key's address
    Address,
    /// Print a token that stands in for your signature on the jobs API
    Token {
        /// At most 30 days
        #[arg(long, default_value_t = 86_400)]
        seconds: u64,
    },
    /// Print the DIVEBELL_SEALING_KEY that lets a worker do without the provider's key
    Sealing,
}

impl Command {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let (name, value) = match self {
            Self::New => {
                let file = identity::path(options)?;
                let exists = || format!("{} exists; name another file with --key-file", file.display());
                let key = identity::create(&file)?.with_context(exists)?;
                eprintln!("wrote {}", file.display());
                ("address", key.address().to_string())
            }
            Self::Address => ("address", identity::user_key(options)?.address().to_string()),
            Self::Token { seconds } => ("token", Client::connect(options).await?.token(seconds).await?.token),
            Self::Sealing => ("sealingKey", settings::load().await?.0.sealing_key()?.to_secret().expose().to_owned()),
        };
        if options.json { output::json(&json!({name: value})) } else { output::line(value) }
    }
}
