// Recorded from release 0.1.0 by 'RECORD_RELEASE=50524ee tests/run compatibility'. Never edit it or record it again.
#![allow(warnings)]

fn is_send(_: impl Send) {}

// divebell_shared::Clock
const _: () = {
    use divebell_shared::Clock as _;
    fn call_system() -> divebell_shared::Clock { <divebell_shared::Clock>::system() }
    fn call_manual(a0: divebell_shared::Timestamp) -> divebell_shared::Clock { <divebell_shared::Clock>::manual(a0) }
    fn call_now<'this>(a0: &'this divebell_shared::Clock) -> divebell_shared::Timestamp { <divebell_shared::Clock>::now(a0) }
    fn call_advance<'this>(a0: &'this divebell_shared::Clock, a1: std::time::Duration) { <divebell_shared::Clock>::advance(a0, a1) }
};

// divebell_shared::Secret
const _: () = {
    use divebell_shared::Secret as _;
    fn call_new(a0: impl std::convert::Into<std::string::String>) -> divebell_shared::Secret { <divebell_shared::Secret>::new(a0) }
    fn call_expose<'this>(a0: &'this divebell_shared::Secret) -> &'this str { <divebell_shared::Secret>::expose(a0) }
};

// divebell_shared::Timestamp
const _: () = {
    use divebell_shared::Timestamp as _;
    const _: divebell_shared::Timestamp = <divebell_shared::Timestamp>::MAX;
    const fn call_from_millis(a0: u64) -> divebell_shared::Timestamp { <divebell_shared::Timestamp>::from_millis(a0) }
    const fn call_from_secs(a0: u64) -> divebell_shared::Timestamp { <divebell_shared::Timestamp>::from_secs(a0) }
    const fn call_millis(a0: divebell_shared::Timestamp) -> u64 { <divebell_shared::Timestamp>::millis(a0) }
    const fn call_secs(a0: divebell_shared::Timestamp) -> u64 { <divebell_shared::Timestamp>::secs(a0) }
    fn call_since(a0: divebell_shared::Timestamp, a1: divebell_shared::Timestamp) -> std::time::Duration { <divebell_shared::Timestamp>::since(a0, a1) }
};

// divebell_shared::aws
const _: () = {
    use divebell_shared::aws as _;
};

// divebell_shared::aws::Aws
const _: () = {
    use divebell_shared::aws::Aws as _;
    fn call_is_wanted(a0: &divebell_shared::settings::Vars) -> bool { <divebell_shared::aws::Aws>::is_wanted(a0) }
    async fn call_load(a0: &divebell_shared::settings::Vars) -> divebell_shared::aws::Aws { <divebell_shared::aws::Aws>::load(a0).await }
    fn spawn_load(a0: &divebell_shared::settings::Vars) { is_send(<divebell_shared::aws::Aws>::load(a0)) }
    fn call_in_region<'this>(a0: &'this divebell_shared::aws::Aws, a1: &str) -> divebell_shared::aws::Aws { <divebell_shared::aws::Aws>::in_region(a0, a1) }
    fn call_new(a0: aws_config::SdkConfig, a1: bool) -> divebell_shared::aws::Aws { <divebell_shared::aws::Aws>::new(a0, a1) }
    fn call_table<'this>(a0: &'this divebell_shared::aws::Aws, a1: &str) -> divebell_shared::store::DynamoTable { <divebell_shared::aws::Aws>::table(a0, a1) }
    fn call_queue<'this>(a0: &'this divebell_shared::aws::Aws, a1: &str) -> divebell_shared::queue::SqsQueue { <divebell_shared::aws::Aws>::queue(a0, a1) }
    fn call_bucket<'this>(a0: &'this divebell_shared::aws::Aws, a1: &str) -> std::result::Result<divebell_shared::blobs::S3Blobs, divebell_shared::settings::Error> { <divebell_shared::aws::Aws>::bucket(a0, a1) }
    async fn call_add_secret<'this>(a0: &'this divebell_shared::aws::Aws, a1: &mut divebell_shared::settings::Vars) -> std::result::Result<(), divebell_shared::settings::Error> { <divebell_shared::aws::Aws>::add_secret(a0, a1).await }
    fn spawn_add_secret<'this>(a0: &'this divebell_shared::aws::Aws, a1: &mut divebell_shared::settings::Vars) { is_send(<divebell_shared::aws::Aws>::add_secret(a0, a1)) }
    fn call_orchestrator<'this>(a0: &'this divebell_shared::aws::Aws, a1: &divebell_shared::settings::Vars) -> std::result::Result<divebell_shared::orchestrator::Orchestrator, divebell_shared::settings::Error> { <divebell_shared::aws::Aws>::orchestrator(a0, a1) }
};

// divebell_shared::blobs
const _: () = {
    use divebell_shared::blobs as _;
};

// divebell_shared::blobs::Blobs
const _: () = {
    use divebell_shared::blobs::Blobs as _;
    struct Implementor;
    impl divebell_shared::blobs::Blobs for Implementor {
        fn put<'life0, 'life1, 'async_trait>(self: &'life0 Self, key: &'life1 str, bytes: bytes::Bytes) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn put_file<'life0, 'life1, 'life2, 'async_trait>(self: &'life0 Self, key: &'life1 str, file: &'life2 std::path::Path) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { loop {} }
        fn get<'life0, 'life1, 'async_trait>(self: &'life0 Self, key: &'life1 str, range: std::option::Option<std::ops::Range<u64>>) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<divebell_shared::blobs::ByteStream, divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn copy<'life0, 'life1, 'life2, 'async_trait>(self: &'life0 Self, from: &'life1 str, to: &'life2 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { loop {} }
        fn archive<'life0, 'life1, 'async_trait>(self: &'life0 Self, key: &'life1 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn delete_prefix<'life0, 'life1, 'async_trait>(self: &'life0 Self, prefix: &'life1 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
    }
    fn object(_: &dyn divebell_shared::blobs::Blobs) {}
    fn supertraits(value: impl divebell_shared::blobs::Blobs) -> impl std::marker::Send + std::marker::Sync { value }
    fn call_put<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 str, a2: bytes::Bytes) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::blobs::Blobs>::put(a0, a1, a2) }
    fn call_put_file<'life0, 'life1, 'life2, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 str, a2: &'life2 std::path::Path) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { <Implementor as divebell_shared::blobs::Blobs>::put_file(a0, a1, a2) }
    fn call_get<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 str, a2: std::option::Option<std::ops::Range<u64>>) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<divebell_shared::blobs::ByteStream, divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::blobs::Blobs>::get(a0, a1, a2) }
    fn call_download_url<'life0, 'life1, 'life2, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 str, a2: &'life2 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::option::Option<std::string::String>, divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { <Implementor as divebell_shared::blobs::Blobs>::download_url(a0, a1, a2) }
    fn call_copy<'life0, 'life1, 'life2, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 str, a2: &'life2 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { <Implementor as divebell_shared::blobs::Blobs>::copy(a0, a1, a2) }
    fn call_archive<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::blobs::Blobs>::archive(a0, a1) }
    fn call_bucket<'this>(a0: &'this Implementor) -> std::option::Option<&'this divebell_shared::blobs::S3Blobs> { <Implementor as divebell_shared::blobs::Blobs>::bucket(a0) }
    fn call_delete_prefix<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::blobs::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::blobs::Blobs>::delete_prefix(a0, a1) }
};

// divebell_shared::blobs::ByteStream
const _: () = {
    use divebell_shared::blobs::ByteStream as _;
    fn alias(value: divebell_shared::blobs::ByteStream) -> futures::stream::BoxStream<'static, std::io::Result<bytes::Bytes>> { value }
};

// divebell_shared::blobs::DirectoryBlobs
const _: () = {
    use divebell_shared::blobs::DirectoryBlobs as _;
    fn call_open(a0: std::path::PathBuf, a1: bool) -> std::io::Result<divebell_shared::blobs::DirectoryBlobs> { <divebell_shared::blobs::DirectoryBlobs>::open(a0, a1) }
};

// divebell_shared::blobs::Error
const _: () = {
    use divebell_shared::blobs::Error as _;
    fn build_NotFound() -> divebell_shared::blobs::Error { divebell_shared::blobs::Error::NotFound }
    fn build_Denied() -> divebell_shared::blobs::Error { divebell_shared::blobs::Error::Denied }
    fn build_Unavailable(_0: std::string::String) -> divebell_shared::blobs::Error { divebell_shared::blobs::Error::Unavailable(_0) }
    fn each(value: divebell_shared::blobs::Error) { use divebell_shared::blobs::Error::*; match value { NotFound { .. } | Denied { .. } | Unavailable { .. } => {} } }
};

// divebell_shared::blobs::Part
const _: () = {
    use divebell_shared::blobs::Part as _;
    fn build_Whole() -> divebell_shared::blobs::Part { divebell_shared::blobs::Part::Whole }
    fn build_Some(_0: std::ops::Range<u64>) -> divebell_shared::blobs::Part { divebell_shared::blobs::Part::Some(_0) }
    fn build_Outside() -> divebell_shared::blobs::Part { divebell_shared::blobs::Part::Outside }
    fn each(value: divebell_shared::blobs::Part) { use divebell_shared::blobs::Part::*; match value { Whole { .. } | Some { .. } | Outside { .. } => {} } }
    fn call_wanted(a0: std::option::Option<&http::HeaderValue>, a1: u64) -> divebell_shared::blobs::Part { <divebell_shared::blobs::Part>::wanted(a0, a1) }
    fn call_range<'this>(a0: &'this divebell_shared::blobs::Part) -> std::option::Option<std::ops::Range<u64>> { <divebell_shared::blobs::Part>::range(a0) }
    fn call_length<'this>(a0: &'this divebell_shared::blobs::Part, a1: u64) -> u64 { <divebell_shared::blobs::Part>::length(a0, a1) }
    fn call_status<'this>(a0: &'this divebell_shared::blobs::Part) -> http::StatusCode { <divebell_shared::blobs::Part>::status(a0) }
    fn call_headers<'this>(a0: &'this divebell_shared::blobs::Part, a1: u64) -> http::HeaderMap { <divebell_shared::blobs::Part>::headers(a0, a1) }
};

// divebell_shared::blobs::S3Blobs
const _: () = {
    use divebell_shared::blobs::S3Blobs as _;
    fn call_new(a0: aws_sdk_s3::Client, a1: impl std::convert::Into<std::string::String>) -> divebell_shared::blobs::S3Blobs { <divebell_shared::blobs::S3Blobs>::new(a0, a1) }
    async fn call_list<'this>(a0: &'this divebell_shared::blobs::S3Blobs, a1: &str, a2: std::option::Option<std::string::String>) -> std::result::Result<(std::vec::Vec<std::string::String>, std::option::Option<std::string::String>), divebell_shared::blobs::Error> { <divebell_shared::blobs::S3Blobs>::list(a0, a1, a2).await }
    fn spawn_list<'this>(a0: &'this divebell_shared::blobs::S3Blobs, a1: &str, a2: std::option::Option<std::string::String>) { is_send(<divebell_shared::blobs::S3Blobs>::list(a0, a1, a2)) }
    async fn call_get_version<'this>(a0: &'this divebell_shared::blobs::S3Blobs, a1: &str, a2: std::option::Option<&str>, a3: std::option::Option<std::ops::Range<u64>>) -> std::result::Result<divebell_shared::blobs::ByteStream, divebell_shared::blobs::Error> { <divebell_shared::blobs::S3Blobs>::get_version(a0, a1, a2, a3).await }
    fn spawn_get_version<'this>(a0: &'this divebell_shared::blobs::S3Blobs, a1: &str, a2: std::option::Option<&str>, a3: std::option::Option<std::ops::Range<u64>>) { is_send(<divebell_shared::blobs::S3Blobs>::get_version(a0, a1, a2, a3)) }
};

// divebell_shared::chain
const _: () = {
    use divebell_shared::chain as _;
};

// divebell_shared::chain::Amount
const _: () = {
    use divebell_shared::chain::Amount as _;
    fn same(value: divebell_shared::chain::Amount) -> ethers_core::types::U256 { value }
};

// divebell_shared::chain::BridgeRequest
const _: () = {
    use divebell_shared::chain::BridgeRequest as _;
    fn build(_chain_id: u64, _contract: divebell_shared::crypto::Address, _id: u64, _requester: divebell_shared::crypto::Address, _spec: std::vec::Vec<u8>, _result_type: divebell_shared::chain::ResultType) -> divebell_shared::chain::BridgeRequest { divebell_shared::chain::BridgeRequest { chain_id: _chain_id, contract: _contract, id: _id, requester: _requester, spec: _spec, result_type: _result_type } }
    fn call_key<'this>(a0: &'this divebell_shared::chain::BridgeRequest) -> std::string::String { <divebell_shared::chain::BridgeRequest>::key(a0) }
    fn call_settlement<'this>(a0: &'this divebell_shared::chain::BridgeRequest, a1: &divebell_shared::chain::Reply) -> divebell_shared::chain::Call { <divebell_shared::chain::BridgeRequest>::settlement(a0, a1) }
};

// divebell_shared::chain::Call
const _: () = {
    use divebell_shared::chain::Call as _;
    fn call_create_nft(a0: divebell_shared::crypto::Address, a1: &str, a2: divebell_shared::crypto::Address, a3: divebell_shared::crypto::Address) -> divebell_shared::chain::Call { <divebell_shared::chain::Call>::create_nft(a0, a1, a2, a3) }
    fn call_set_metadata(a0: divebell_shared::crypto::Address, a1: (&str, divebell_shared::crypto::Address), a2: std::vec::Vec<u8>, a3: divebell_shared::crypto::Hash) -> divebell_shared::chain::Call { <divebell_shared::chain::Call>::set_metadata(a0, a1, a2, a3) }
    fn call_transfer_nft(a0: divebell_shared::crypto::Address, a1: divebell_shared::crypto::Address, a2: divebell_shared::crypto::Address) -> divebell_shared::chain::Call { <divebell_shared::chain::Call>::transfer_nft(a0, a1, a2) }
};

// divebell_shared::chain::CallFault
const _: () = {
    use divebell_shared::chain::CallFault as _;
    fn build_InvalidAbi() -> divebell_shared::chain::CallFault { divebell_shared::chain::CallFault::InvalidAbi }
    fn build_NotView() -> divebell_shared::chain::CallFault { divebell_shared::chain::CallFault::NotView }
    fn build_Missing(_0: std::string::String) -> divebell_shared::chain::CallFault { divebell_shared::chain::CallFault::Missing(_0) }
    fn build_Wrong(_name: std::string::String, _kind: std::string::String) -> divebell_shared::chain::CallFault { divebell_shared::chain::CallFault::Wrong { name: _name, kind: _kind } }
    fn each(value: divebell_shared::chain::CallFault) { use divebell_shared::chain::CallFault::*; match value { InvalidAbi { .. } | NotView { .. } | Missing { .. } | Wrong { .. } => {} } }
};

// divebell_shared::chain::Chain
const _: () = {
    use divebell_shared::chain::Chain as _;
    fn field_id(value: divebell_shared::chain::Chain) -> *const u64 { &raw const value.id }
    fn field_name(value: divebell_shared::chain::Chain) -> *const std::string::String { &raw const value.name }
    fn field_key(value: divebell_shared::chain::Chain) -> *const divebell_shared::crypto::Key { &raw const value.key }
    fn field_compute_key(value: divebell_shared::chain::Chain) -> *const divebell_shared::crypto::Key { &raw const value.compute_key }
    fn field_fee_token(value: divebell_shared::chain::Chain) -> *const divebell_shared::crypto::Address { &raw const value.fee_token }
    fn field_factory(value: divebell_shared::chain::Chain) -> *const std::option::Option<divebell_shared::crypto::Address> { &raw const value.factory }
    fn field_start_block(value: divebell_shared::chain::Chain) -> *const u64 { &raw const value.start_block }
    fn field_following(value: divebell_shared::chain::Chain) -> *const tokio::sync::Mutex<()> { &raw const value.following }
    fn field_sending(value: divebell_shared::chain::Chain) -> *const tokio::sync::Mutex<()> { &raw const value.sending }
    async fn call_request_state<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::BridgeRequest) -> std::result::Result<divebell_shared::chain::RequestState, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::request_state(a0, a1).await }
    fn spawn_request_state<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::BridgeRequest) { is_send(<divebell_shared::chain::Chain>::request_state(a0, a1)) }
    async fn call_bridge_deployed_at<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) -> std::result::Result<std::option::Option<u64>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::bridge_deployed_at(a0, a1).await }
    fn spawn_bridge_deployed_at<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) { is_send(<divebell_shared::chain::Chain>::bridge_deployed_at(a0, a1)) }
    async fn call_set_up_fault<'this>(a0: &'this divebell_shared::chain::Chain) -> std::result::Result<std::option::Option<std::string::String>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::set_up_fault(a0).await }
    fn spawn_set_up_fault<'this>(a0: &'this divebell_shared::chain::Chain) { is_send(<divebell_shared::chain::Chain>::set_up_fault(a0)) }
    async fn call_asset_state<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) -> std::result::Result<std::option::Option<divebell_shared::ocean::asset::AssetState>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::asset_state(a0, a1).await }
    fn spawn_asset_state<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) { is_send(<divebell_shared::chain::Chain>::asset_state(a0, a1)) }
    async fn call_is_from_factory<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address, a2: divebell_shared::crypto::Address) -> std::result::Result<bool, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::is_from_factory(a0, a1, a2).await }
    fn spawn_is_from_factory<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address, a2: divebell_shared::crypto::Address) { is_send(<divebell_shared::chain::Chain>::is_from_factory(a0, a1, a2)) }
    async fn call_fee_decimals<'this>(a0: &'this divebell_shared::chain::Chain) -> std::result::Result<std::option::Option<u8>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::fee_decimals(a0).await }
    fn spawn_fee_decimals<'this>(a0: &'this divebell_shared::chain::Chain) { is_send(<divebell_shared::chain::Chain>::fee_decimals(a0)) }
    async fn call_receipt<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Hash) -> std::result::Result<std::option::Option<divebell_shared::chain::Receipt>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::receipt(a0, a1).await }
    fn spawn_receipt<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Hash) { is_send(<divebell_shared::chain::Chain>::receipt(a0, a1)) }
    async fn call_order<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::ocean::asset::Asset, a2: &divebell_shared::ocean::asset::Service, a3: divebell_shared::crypto::Hash, a4: divebell_shared::crypto::Address, a5: bool, a6: divebell_shared::Timestamp) -> std::result::Result<std::result::Result<divebell_shared::ocean::order::Order, divebell_shared::ocean::order::Fault>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::order(a0, a1, a2, a3, a4, a5, a6).await }
    fn spawn_order<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::ocean::asset::Asset, a2: &divebell_shared::ocean::asset::Service, a3: divebell_shared::crypto::Hash, a4: divebell_shared::crypto::Address, a5: bool, a6: divebell_shared::Timestamp) { is_send(<divebell_shared::chain::Chain>::order(a0, a1, a2, a3, a4, a5, a6)) }
    async fn call_prove_delivery<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::DeliveryProof) -> std::result::Result<(), divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::prove_delivery(a0, a1).await }
    fn spawn_prove_delivery<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::DeliveryProof) { is_send(<divebell_shared::chain::Chain>::prove_delivery(a0, a1)) }
    async fn call_head<'this>(a0: &'this divebell_shared::chain::Chain) -> std::result::Result<u64, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::head(a0).await }
    fn spawn_head<'this>(a0: &'this divebell_shared::chain::Chain) { is_send(<divebell_shared::chain::Chain>::head(a0)) }
    fn call_confirmed<'this>(a0: &'this divebell_shared::chain::Chain, a1: u64) -> u64 { <divebell_shared::chain::Chain>::confirmed(a0, a1) }
    async fn call_block_hash<'this>(a0: &'this divebell_shared::chain::Chain, a1: u64) -> std::result::Result<divebell_shared::crypto::Hash, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::block_hash(a0, a1).await }
    fn spawn_block_hash<'this>(a0: &'this divebell_shared::chain::Chain, a1: u64) { is_send(<divebell_shared::chain::Chain>::block_hash(a0, a1)) }
    async fn call_nft_events<'this>(a0: &'this divebell_shared::chain::Chain, a1: &std::ops::RangeInclusive<u64>) -> std::result::Result<std::vec::Vec<divebell_shared::chain::NftEvent>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::nft_events(a0, a1).await }
    fn spawn_nft_events<'this>(a0: &'this divebell_shared::chain::Chain, a1: &std::ops::RangeInclusive<u64>) { is_send(<divebell_shared::chain::Chain>::nft_events(a0, a1)) }
    async fn call_publication<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address, a2: u64) -> std::result::Result<std::option::Option<divebell_shared::ocean::document::Publication>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::publication(a0, a1, a2).await }
    fn spawn_publication<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address, a2: u64) { is_send(<divebell_shared::chain::Chain>::publication(a0, a1, a2)) }
    async fn call_bridge_requests<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address, a2: &std::ops::RangeInclusive<u64>) -> std::result::Result<std::vec::Vec<divebell_shared::chain::BridgeRequest>, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::bridge_requests(a0, a1, a2).await }
    fn spawn_bridge_requests<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address, a2: &std::ops::RangeInclusive<u64>) { is_send(<divebell_shared::chain::Chain>::bridge_requests(a0, a1, a2)) }
    async fn call_describe_token<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) -> std::result::Result<serde_json::Value, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::describe_token(a0, a1).await }
    fn spawn_describe_token<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) { is_send(<divebell_shared::chain::Chain>::describe_token(a0, a1)) }
    async fn call_describe_nft<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) -> std::result::Result<serde_json::Value, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::describe_nft(a0, a1).await }
    fn spawn_describe_nft<'this>(a0: &'this divebell_shared::chain::Chain, a1: divebell_shared::crypto::Address) { is_send(<divebell_shared::chain::Chain>::describe_nft(a0, a1)) }
    async fn call_broadcast<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::Call, a2: &divebell_shared::chain::Sent) -> std::result::Result<(), divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::broadcast(a0, a1, a2).await }
    fn spawn_broadcast<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::Call, a2: &divebell_shared::chain::Sent) { is_send(<divebell_shared::chain::Chain>::broadcast(a0, a1, a2)) }
    async fn call_next_step<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::Call, a2: std::option::Option<divebell_shared::chain::Sent>, a3: divebell_shared::Timestamp, a4: std::time::Duration) -> std::result::Result<divebell_shared::chain::Step, divebell_shared::chain::Error> { <divebell_shared::chain::Chain>::next_step(a0, a1, a2, a3, a4).await }
    fn spawn_next_step<'this>(a0: &'this divebell_shared::chain::Chain, a1: &divebell_shared::chain::Call, a2: std::option::Option<divebell_shared::chain::Sent>, a3: divebell_shared::Timestamp, a4: std::time::Duration) { is_send(<divebell_shared::chain::Chain>::next_step(a0, a1, a2, a3, a4)) }
};

// divebell_shared::chain::Chains
const _: () = {
    use divebell_shared::chain::Chains as _;
    fn call_from_vars(a0: &divebell_shared::settings::Vars) -> std::result::Result<divebell_shared::chain::Chains, divebell_shared::settings::Error> { <divebell_shared::chain::Chains>::from_vars(a0) }
    fn call_is_empty<'this>(a0: &'this divebell_shared::chain::Chains) -> bool { <divebell_shared::chain::Chains>::is_empty(a0) }
    fn call_key<'this>(a0: &'this divebell_shared::chain::Chains, a1: u64) -> std::option::Option<&'this divebell_shared::crypto::Key> { <divebell_shared::chain::Chains>::key(a0, a1) }
    fn call_rpc_urls<'this>(a0: &'this divebell_shared::chain::Chains, a1: u64) -> std::option::Option<std::vec::Vec<divebell_shared::Secret>> { <divebell_shared::chain::Chains>::rpc_urls(a0, a1) }
    async fn call_get<'this>(a0: &'this divebell_shared::chain::Chains, a1: u64) -> std::result::Result<std::option::Option<&'this divebell_shared::chain::Chain>, divebell_shared::chain::Error> { <divebell_shared::chain::Chains>::get(a0, a1).await }
    fn spawn_get<'this>(a0: &'this divebell_shared::chain::Chains, a1: u64) { is_send(<divebell_shared::chain::Chains>::get(a0, a1)) }
    async fn call_all<'this>(a0: &'this divebell_shared::chain::Chains) -> std::result::Result<std::vec::Vec<&'this divebell_shared::chain::Chain>, divebell_shared::chain::Error> { <divebell_shared::chain::Chains>::all(a0).await }
    fn spawn_all<'this>(a0: &'this divebell_shared::chain::Chains) { is_send(<divebell_shared::chain::Chains>::all(a0)) }
};

// divebell_shared::chain::ContractCall
const _: () = {
    use divebell_shared::chain::ContractCall as _;
};

// divebell_shared::chain::DeliveryProof
const _: () = {
    use divebell_shared::chain::DeliveryProof as _;
    fn build(_datatoken: divebell_shared::crypto::Address, _order: divebell_shared::crypto::Hash, _provider_data: std::string::String, _consumer: divebell_shared::crypto::Address, _consumer_data: std::string::String, _consumer_signature: divebell_shared::crypto::Signature) -> divebell_shared::chain::DeliveryProof { divebell_shared::chain::DeliveryProof { datatoken: _datatoken, order: _order, provider_data: _provider_data, consumer: _consumer, consumer_data: _consumer_data, consumer_signature: _consumer_signature } }
};

// divebell_shared::chain::Error
const _: () = {
    use divebell_shared::chain::Error as _;
    fn build_Reverted() -> divebell_shared::chain::Error { divebell_shared::chain::Error::Reverted }
    fn build_Unavailable(_method: &'static str, _cause: std::string::String) -> divebell_shared::chain::Error { divebell_shared::chain::Error::Unavailable { method: _method, cause: _cause } }
    fn build_Unconfirmed(_0: u64) -> divebell_shared::chain::Error { divebell_shared::chain::Error::Unconfirmed(_0) }
    fn each(value: divebell_shared::chain::Error) { use divebell_shared::chain::Error::*; match value { Reverted { .. } | Unavailable { .. } | Unconfirmed { .. } => {} } }
};

// divebell_shared::chain::MAX_RESULT_BYTES
const _: () = {
    use divebell_shared::chain::MAX_RESULT_BYTES as _;
    const _: usize = divebell_shared::chain::MAX_RESULT_BYTES;
};

// divebell_shared::chain::NftEvent
const _: () = {
    use divebell_shared::chain::NftEvent as _;
    fn build(_nft: divebell_shared::crypto::Address, _block: u64, _has_ddo: bool) -> divebell_shared::chain::NftEvent { divebell_shared::chain::NftEvent { nft: _nft, block: _block, has_ddo: _has_ddo } }
};

// divebell_shared::chain::OrderReused
const _: () = {
    use divebell_shared::chain::OrderReused as _;
    fn build(_first: divebell_shared::crypto::Hash, _at: divebell_shared::Timestamp) -> divebell_shared::chain::OrderReused { divebell_shared::chain::OrderReused { first: _first, at: _at } }
};

// divebell_shared::chain::OrderStarted
const _: () = {
    use divebell_shared::chain::OrderStarted as _;
    fn build(_consumer: divebell_shared::crypto::Address, _payer: divebell_shared::crypto::Address, _amount: ethers_core::types::U256, _service_index: ethers_core::types::U256, _at: divebell_shared::Timestamp) -> divebell_shared::chain::OrderStarted { divebell_shared::chain::OrderStarted { consumer: _consumer, payer: _payer, amount: _amount, service_index: _service_index, at: _at } }
};

// divebell_shared::chain::Receipt
const _: () = {
    use divebell_shared::chain::Receipt as _;
    fn field_transaction(value: divebell_shared::chain::Receipt) -> *const divebell_shared::crypto::Hash { &raw const value.transaction }
    fn field_succeeded(value: divebell_shared::chain::Receipt) -> *const bool { &raw const value.succeeded }
    fn call_published<'this>(a0: &'this divebell_shared::chain::Receipt, a1: divebell_shared::crypto::Address) -> std::option::Option<divebell_shared::ocean::document::Published> { <divebell_shared::chain::Receipt>::published(a0, a1) }
    fn call_created_tokens<'this>(a0: &'this divebell_shared::chain::Receipt, a1: divebell_shared::crypto::Address) -> std::option::Option<(divebell_shared::crypto::Address, divebell_shared::crypto::Address)> { <divebell_shared::chain::Receipt>::created_tokens(a0, a1) }
};

// divebell_shared::chain::Reply
const _: () = {
    use divebell_shared::chain::Reply as _;
    fn build_Fulfil(_0: std::vec::Vec<u8>) -> divebell_shared::chain::Reply { divebell_shared::chain::Reply::Fulfil(_0) }
    fn build_Cancel(_0: std::string::String) -> divebell_shared::chain::Reply { divebell_shared::chain::Reply::Cancel(_0) }
    fn each(value: divebell_shared::chain::Reply) { use divebell_shared::chain::Reply::*; match value { Fulfil { .. } | Cancel { .. } => {} } }
};

// divebell_shared::chain::RequestState
const _: () = {
    use divebell_shared::chain::RequestState as _;
    fn build_Unknown() -> divebell_shared::chain::RequestState { divebell_shared::chain::RequestState::Unknown }
    fn build_Open(_seconds_left: u64) -> divebell_shared::chain::RequestState { divebell_shared::chain::RequestState::Open { seconds_left: _seconds_left } }
    fn build_Expired() -> divebell_shared::chain::RequestState { divebell_shared::chain::RequestState::Expired }
    fn build_Closed() -> divebell_shared::chain::RequestState { divebell_shared::chain::RequestState::Closed }
    fn each(value: divebell_shared::chain::RequestState) { use divebell_shared::chain::RequestState::*; match value { Unknown { .. } | Open { .. } | Expired { .. } | Closed { .. } => {} } }
};

// divebell_shared::chain::ResultType
const _: () = {
    use divebell_shared::chain::ResultType as _;
    fn build_Cid() -> divebell_shared::chain::ResultType { divebell_shared::chain::ResultType::Cid }
    fn build_StdOut() -> divebell_shared::chain::ResultType { divebell_shared::chain::ResultType::StdOut }
    fn build_StdErr() -> divebell_shared::chain::ResultType { divebell_shared::chain::ResultType::StdErr }
    fn build_ExitCode() -> divebell_shared::chain::ResultType { divebell_shared::chain::ResultType::ExitCode }
    fn each(value: divebell_shared::chain::ResultType) { use divebell_shared::chain::ResultType::*; match value { Cid { .. } | StdOut { .. } | StdErr { .. } | ExitCode { .. } => {} } }
};

// divebell_shared::chain::Sent
const _: () = {
    use divebell_shared::chain::Sent as _;
};

// divebell_shared::chain::Step
const _: () = {
    use divebell_shared::chain::Step as _;
    fn build_Send(_0: divebell_shared::chain::Sent) -> divebell_shared::chain::Step { divebell_shared::chain::Step::Send(_0) }
    fn build_Wait() -> divebell_shared::chain::Step { divebell_shared::chain::Step::Wait }
    fn build_Confirmed(_0: divebell_shared::chain::Receipt) -> divebell_shared::chain::Step { divebell_shared::chain::Step::Confirmed(_0) }
    fn each(value: divebell_shared::chain::Step) { use divebell_shared::chain::Step::*; match value { Send { .. } | Wait { .. } | Confirmed { .. } => {} } }
};

// divebell_shared::chain::ViewFunction
const _: () = {
    use divebell_shared::chain::ViewFunction as _;
    fn call_call<'this>(a0: &'this divebell_shared::chain::ViewFunction, a1: std::vec::Vec<divebell_shared::Secret>, a2: divebell_shared::crypto::Address, a3: &divebell_shared::ocean::parameters::Values) -> std::result::Result<divebell_shared::chain::ContractCall, divebell_shared::chain::CallFault> { <divebell_shared::chain::ViewFunction>::call(a0, a1, a2, a3) }
};

// divebell_shared::crypto
const _: () = {
    use divebell_shared::crypto as _;
};

// divebell_shared::crypto::Address
const _: () = {
    use divebell_shared::crypto::Address as _;
    fn build(_0: [u8; 20]) -> divebell_shared::crypto::Address { divebell_shared::crypto::Address(_0) }
    const _: divebell_shared::crypto::Address = <divebell_shared::crypto::Address>::ZERO;
};

// divebell_shared::crypto::Hash
const _: () = {
    use divebell_shared::crypto::Hash as _;
    fn build(_0: [u8; 32]) -> divebell_shared::crypto::Hash { divebell_shared::crypto::Hash(_0) }
};

// divebell_shared::crypto::InvalidKey
const _: () = {
    use divebell_shared::crypto::InvalidKey as _;
    fn build() -> divebell_shared::crypto::InvalidKey { divebell_shared::crypto::InvalidKey }
};

// divebell_shared::crypto::Key
const _: () = {
    use divebell_shared::crypto::Key as _;
    fn call_random() -> divebell_shared::crypto::Key { <divebell_shared::crypto::Key>::random() }
    fn call_address<'this>(a0: &'this divebell_shared::crypto::Key) -> divebell_shared::crypto::Address { <divebell_shared::crypto::Key>::address(a0) }
    fn call_public<'this>(a0: &'this divebell_shared::crypto::Key) -> std::vec::Vec<u8> { <divebell_shared::crypto::Key>::public(a0) }
    fn call_to_secret<'this>(a0: &'this divebell_shared::crypto::Key) -> divebell_shared::Secret { <divebell_shared::crypto::Key>::to_secret(a0) }
    fn call_sign<'this>(a0: &'this divebell_shared::crypto::Key, a1: divebell_shared::crypto::Hash) -> divebell_shared::crypto::Signature { <divebell_shared::crypto::Key>::sign(a0, a1) }
    fn call_encrypt<'this>(a0: &'this divebell_shared::crypto::Key, a1: &[u8]) -> std::result::Result<std::vec::Vec<u8>, divebell_shared::crypto::InvalidKey> { <divebell_shared::crypto::Key>::encrypt(a0, a1) }
    fn call_decrypt<'this>(a0: &'this divebell_shared::crypto::Key, a1: &[u8]) -> std::option::Option<std::vec::Vec<u8>> { <divebell_shared::crypto::Key>::decrypt(a0, a1) }
};

// divebell_shared::crypto::ParseHexError
const _: () = {
    use divebell_shared::crypto::ParseHexError as _;
};

// divebell_shared::crypto::SealError
const _: () = {
    use divebell_shared::crypto::SealError as _;
    fn build_Seal() -> divebell_shared::crypto::SealError { divebell_shared::crypto::SealError::Seal }
    fn build_WrongKey() -> divebell_shared::crypto::SealError { divebell_shared::crypto::SealError::WrongKey }
    fn build_Unreadable() -> divebell_shared::crypto::SealError { divebell_shared::crypto::SealError::Unreadable }
    fn each(value: divebell_shared::crypto::SealError) { use divebell_shared::crypto::SealError::*; match value { Seal { .. } | WrongKey { .. } | Unreadable { .. } => {} } }
};

// divebell_shared::crypto::Sealed
const _: () = {
    use divebell_shared::crypto::Sealed as _;
    fn call_from_bytes<T>(a0: std::vec::Vec<u8>) -> divebell_shared::crypto::Sealed<T> { <divebell_shared::crypto::Sealed<T>>::from_bytes(a0) }
    fn call_as_bytes<'this, T>(a0: &'this divebell_shared::crypto::Sealed<T>) -> &'this [u8] { <divebell_shared::crypto::Sealed<T>>::as_bytes(a0) }
};

// divebell_shared::crypto::SealingKey
const _: () = {
    use divebell_shared::crypto::SealingKey as _;
    fn call_derived_from(a0: &divebell_shared::crypto::Key) -> divebell_shared::crypto::SealingKey { <divebell_shared::crypto::SealingKey>::derived_from(a0) }
    fn call_to_secret<'this>(a0: &'this divebell_shared::crypto::SealingKey) -> divebell_shared::Secret { <divebell_shared::crypto::SealingKey>::to_secret(a0) }
    fn call_seal<'this, T: serde::Serialize>(a0: &'this divebell_shared::crypto::SealingKey, a1: &str, a2: &T) -> std::result::Result<divebell_shared::crypto::Sealed<T>, divebell_shared::crypto::SealError> { <divebell_shared::crypto::SealingKey>::seal::<T>(a0, a1, a2) }
    fn call_open<'this, T: serde::de::DeserializeOwned>(a0: &'this divebell_shared::crypto::SealingKey, a1: &str, a2: &divebell_shared::crypto::Sealed<T>) -> std::result::Result<T, divebell_shared::crypto::SealError> { <divebell_shared::crypto::SealingKey>::open::<T>(a0, a1, a2) }
};

// divebell_shared::crypto::Signature
const _: () = {
    use divebell_shared::crypto::Signature as _;
    fn build(_r: divebell_shared::crypto::Hash, _s: divebell_shared::crypto::Hash, _v: u8) -> divebell_shared::crypto::Signature { divebell_shared::crypto::Signature { r: _r, s: _s, v: _v } }
    fn call_signer<'this>(a0: &'this divebell_shared::crypto::Signature, a1: divebell_shared::crypto::Hash) -> std::option::Option<divebell_shared::crypto::Address> { <divebell_shared::crypto::Signature>::signer(a0, a1) }
    fn call_with_bare_v(a0: divebell_shared::crypto::Signature) -> divebell_shared::crypto::Signature { <divebell_shared::crypto::Signature>::with_bare_v(a0) }
    fn call_to_hex<'this>(a0: &'this divebell_shared::crypto::Signature) -> std::string::String { <divebell_shared::crypto::Signature>::to_hex(a0) }
};

// divebell_shared::crypto::decode_hex
const _: () = {
    use divebell_shared::crypto::decode_hex as _;
    fn call_decode_hex(a0: &str) -> std::option::Option<std::vec::Vec<u8>> { divebell_shared::crypto::decode_hex(a0) }
};

// divebell_shared::crypto::encode_hex
const _: () = {
    use divebell_shared::crypto::encode_hex as _;
    fn call_encode_hex(a0: impl std::convert::AsRef<[u8]>) -> std::string::String { divebell_shared::crypto::encode_hex(a0) }
};

// divebell_shared::crypto::keccak256
const _: () = {
    use divebell_shared::crypto::keccak256 as _;
    fn call_keccak256(a0: impl std::convert::AsRef<[u8]>) -> divebell_shared::crypto::Hash { divebell_shared::crypto::keccak256(a0) }
};

// divebell_shared::crypto::random_hex
const _: () = {
    use divebell_shared::crypto::random_hex as _;
    fn call_random_hex<const BYTES: usize>() -> std::string::String { divebell_shared::crypto::random_hex::<BYTES>() }
};

// divebell_shared::crypto::request_digest
const _: () = {
    use divebell_shared::crypto::request_digest as _;
    fn call_request_digest(a0: impl std::convert::AsRef<[u8]>) -> divebell_shared::crypto::Hash { divebell_shared::crypto::request_digest(a0) }
};

// divebell_shared::crypto::sha256_hex
const _: () = {
    use divebell_shared::crypto::sha256_hex as _;
    fn call_sha256_hex(a0: impl std::convert::AsRef<[u8]>) -> std::string::String { divebell_shared::crypto::sha256_hex(a0) }
};

// divebell_shared::crypto::text_digest
const _: () = {
    use divebell_shared::crypto::text_digest as _;
    fn call_text_digest(a0: impl std::convert::AsRef<[u8]>) -> divebell_shared::crypto::Hash { divebell_shared::crypto::text_digest(a0) }
};

// divebell_shared::environment
const _: () = {
    use divebell_shared::environment as _;
};

// divebell_shared::environment::Environment
const _: () = {
    use divebell_shared::environment::Environment as _;
    fn build(_id: std::string::String, _desc: std::string::String, _pool: std::string::String, _price_min: divebell_shared::ocean::fee::Price, _cpu_number: u32, _cpu_type: std::string::String, _gpu_number: u32, _gpu_type: std::string::String, _ram_gib: u32, _disk_gib: u32, _max_jobs: u32, _max_job_duration: u64, _storage_expiry: f64, _allow_network: bool, _free: std::option::Option<divebell_shared::environment::FreeTerms>) -> divebell_shared::environment::Environment { divebell_shared::environment::Environment { id: _id, desc: _desc, pool: _pool, price_min: _price_min, cpu_number: _cpu_number, cpu_type: _cpu_type, gpu_number: _gpu_number, gpu_type: _gpu_type, ram_gib: _ram_gib, disk_gib: _disk_gib, max_jobs: _max_jobs, max_job_duration: _max_job_duration, storage_expiry: _storage_expiry, allow_network: _allow_network, free: _free } }
    fn call_resources<'this>(a0: &'this divebell_shared::environment::Environment) -> divebell_shared::job::Resources { <divebell_shared::environment::Environment>::resources(a0) }
    fn call_max_free_duration<'this>(a0: &'this divebell_shared::environment::Environment) -> u64 { <divebell_shared::environment::Environment>::max_free_duration(a0) }
    fn call_keep_seconds<'this>(a0: &'this divebell_shared::environment::Environment) -> std::option::Option<u64> { <divebell_shared::environment::Environment>::keep_seconds(a0) }
};

// divebell_shared::environment::FreeTerms
const _: () = {
    use divebell_shared::environment::FreeTerms as _;
    fn field_addresses(value: divebell_shared::environment::FreeTerms) -> *const std::option::Option<std::vec::Vec<divebell_shared::crypto::Address>> { &raw const value.addresses }
    fn call_admit<'this>(a0: &'this divebell_shared::environment::FreeTerms, a1: divebell_shared::crypto::Address) -> bool { <divebell_shared::environment::FreeTerms>::admit(a0, a1) }
};

// divebell_shared::environment::is_pool_name
const _: () = {
    use divebell_shared::environment::is_pool_name as _;
    fn call_is_pool_name(a0: &str) -> bool { divebell_shared::environment::is_pool_name(a0) }
};

// divebell_shared::ipfs
const _: () = {
    use divebell_shared::ipfs as _;
};

// divebell_shared::ipfs::Error
const _: () = {
    use divebell_shared::ipfs::Error as _;
    fn build_Unreachable() -> divebell_shared::ipfs::Error { divebell_shared::ipfs::Error::Unreachable }
    fn build_Status(_0: u16) -> divebell_shared::ipfs::Error { divebell_shared::ipfs::Error::Status(_0) }
    fn build_NoFolder() -> divebell_shared::ipfs::Error { divebell_shared::ipfs::Error::NoFolder }
    fn build_OtherCid() -> divebell_shared::ipfs::Error { divebell_shared::ipfs::Error::OtherCid }
    fn each(value: divebell_shared::ipfs::Error) { use divebell_shared::ipfs::Error::*; match value { Unreachable { .. } | Status { .. } | NoFolder { .. } | OtherCid { .. } => {} } }
};

// divebell_shared::ipfs::IpfsNode
const _: () = {
    use divebell_shared::ipfs::IpfsNode as _;
    fn call_from_vars(a0: &divebell_shared::settings::Vars) -> std::result::Result<std::option::Option<divebell_shared::ipfs::IpfsNode>, divebell_shared::settings::Error> { <divebell_shared::ipfs::IpfsNode>::from_vars(a0) }
    async fn call_pin_folder<'this>(a0: &'this divebell_shared::ipfs::IpfsNode, a1: std::vec::Vec<(std::string::String, divebell_shared::blobs::ByteStream)>) -> std::result::Result<std::string::String, divebell_shared::ipfs::Error> { <divebell_shared::ipfs::IpfsNode>::pin_folder(a0, a1).await }
    fn spawn_pin_folder<'this>(a0: &'this divebell_shared::ipfs::IpfsNode, a1: std::vec::Vec<(std::string::String, divebell_shared::blobs::ByteStream)>) { is_send(<divebell_shared::ipfs::IpfsNode>::pin_folder(a0, a1)) }
};

// divebell_shared::job
const _: () = {
    use divebell_shared::job as _;
};

// divebell_shared::job::Cause
const _: () = {
    use divebell_shared::job::Cause as _;
    fn build_Exited() -> divebell_shared::job::Cause { divebell_shared::job::Cause::Exited }
    fn build_Cancelled() -> divebell_shared::job::Cause { divebell_shared::job::Cause::Cancelled }
    fn build_DataUnavailable() -> divebell_shared::job::Cause { divebell_shared::job::Cause::DataUnavailable }
    fn build_AlgorithmUnavailable() -> divebell_shared::job::Cause { divebell_shared::job::Cause::AlgorithmUnavailable }
    fn build_OutOfMemory() -> divebell_shared::job::Cause { divebell_shared::job::Cause::OutOfMemory }
    fn build_Crashed() -> divebell_shared::job::Cause { divebell_shared::job::Cause::Crashed }
    fn build_TimedOut() -> divebell_shared::job::Cause { divebell_shared::job::Cause::TimedOut }
    fn build_OverLimit() -> divebell_shared::job::Cause { divebell_shared::job::Cause::OverLimit }
    fn build_Withheld() -> divebell_shared::job::Cause { divebell_shared::job::Cause::Withheld }
    fn build_NeverClaimed() -> divebell_shared::job::Cause { divebell_shared::job::Cause::NeverClaimed }
    fn build_WorkerLost() -> divebell_shared::job::Cause { divebell_shared::job::Cause::WorkerLost }
    fn build_WorkerDrained() -> divebell_shared::job::Cause { divebell_shared::job::Cause::WorkerDrained }
    fn build_Platform() -> divebell_shared::job::Cause { divebell_shared::job::Cause::Platform }
    fn each(value: divebell_shared::job::Cause) { use divebell_shared::job::Cause::*; match value { Exited { .. } | Cancelled { .. } | DataUnavailable { .. } | AlgorithmUnavailable { .. } | OutOfMemory { .. } | Crashed { .. } | TimedOut { .. } | OverLimit { .. } | Withheld { .. } | NeverClaimed { .. } | WorkerLost { .. } | WorkerDrained { .. } | Platform { .. } => {} } }
};

// divebell_shared::job::Command
const _: () = {
    use divebell_shared::job::Command as _;
    fn build_Exec(_entrypoint: std::vec::Vec<std::string::String>, _parameters: std::vec::Vec<std::string::String>) -> divebell_shared::job::Command { divebell_shared::job::Command::Exec { entrypoint: _entrypoint, parameters: _parameters } }
    fn build_Shell(_0: std::string::String) -> divebell_shared::job::Command { divebell_shared::job::Command::Shell(_0) }
    fn each(value: divebell_shared::job::Command) { use divebell_shared::job::Command::*; match value { Exec { .. } | Shell { .. } => {} } }
};

// divebell_shared::job::Constraint
const _: () = {
    use divebell_shared::job::Constraint as _;
    fn build(_key: std::string::String, _operator: divebell_shared::job::Operator, _values: std::vec::Vec<std::string::String>) -> divebell_shared::job::Constraint { divebell_shared::job::Constraint { key: _key, operator: _operator, values: _values } }
};

// divebell_shared::job::CreateAs
const _: () = {
    use divebell_shared::job::CreateAs as _;
    fn build_Directory() -> divebell_shared::job::CreateAs { divebell_shared::job::CreateAs::Directory }
    fn build_File() -> divebell_shared::job::CreateAs { divebell_shared::job::CreateAs::File }
    fn each(value: divebell_shared::job::CreateAs) { use divebell_shared::job::CreateAs::*; match value { Directory { .. } | File { .. } => {} } }
};

// divebell_shared::job::Destination
const _: () = {
    use divebell_shared::job::Destination as _;
    fn build_Vault(_vault: divebell_shared::vault::VaultName) -> divebell_shared::job::Destination { divebell_shared::job::Destination::Vault { vault: _vault } }
    fn build_Asset(_chain_id: u64, _name: std::string::String, _with_outputs: bool, _with_log: bool) -> divebell_shared::job::Destination { divebell_shared::job::Destination::Asset { chain_id: _chain_id, name: _name, with_outputs: _with_outputs, with_log: _with_log } }
    fn each(value: divebell_shared::job::Destination) { use divebell_shared::job::Destination::*; match value { Vault { .. } | Asset { .. } => {} } }
};

// divebell_shared::job::Ending
const _: () = {
    use divebell_shared::job::Ending as _;
    fn build(_state: divebell_shared::job::JobState, _reason: std::string::String) -> divebell_shared::job::Ending { divebell_shared::job::Ending { state: _state, reason: _reason } }
};

// divebell_shared::job::Engine
const _: () = {
    use divebell_shared::job::Engine as _;
    fn build_Docker(_image: std::string::String, _command: divebell_shared::job::Command, _working_directory: std::option::Option<std::string::String>) -> divebell_shared::job::Engine { divebell_shared::job::Engine::Docker { image: _image, command: _command, working_directory: _working_directory } }
    fn build_Wasm(_entry_module: std::string::String, _entrypoint: std::string::String, _parameters: std::vec::Vec<std::string::String>, _import_modules: std::vec::Vec<std::string::String>) -> divebell_shared::job::Engine { divebell_shared::job::Engine::Wasm { entry_module: _entry_module, entrypoint: _entrypoint, parameters: _parameters, import_modules: _import_modules } }
    fn each(value: divebell_shared::job::Engine) { use divebell_shared::job::Engine::*; match value { Docker { .. } | Wasm { .. } => {} } }
    fn call_kind<'this>(a0: &'this divebell_shared::job::Engine) -> divebell_shared::job::EngineKind { <divebell_shared::job::Engine>::kind(a0) }
};

// divebell_shared::job::EngineKind
const _: () = {
    use divebell_shared::job::EngineKind as _;
    fn build_Docker() -> divebell_shared::job::EngineKind { divebell_shared::job::EngineKind::Docker }
    fn build_Wasm() -> divebell_shared::job::EngineKind { divebell_shared::job::EngineKind::Wasm }
    fn each(value: divebell_shared::job::EngineKind) { use divebell_shared::job::EngineKind::*; match value { Docker { .. } | Wasm { .. } => {} } }
};

// divebell_shared::job::Event
const _: () = {
    use divebell_shared::job::Event as _;
    fn build(_at: divebell_shared::Timestamp, _version: u32, _execution: std::option::Option<divebell_shared::job::ExecutionId>, _message: std::string::String) -> divebell_shared::job::Event { divebell_shared::job::Event { at: _at, version: _version, execution: _execution, message: _message } }
};

// divebell_shared::job::Execution
const _: () = {
    use divebell_shared::job::Execution as _;
    fn build(_job: divebell_shared::job::JobId, _id: divebell_shared::job::ExecutionId, _state: divebell_shared::job::ExecutionState, _node: std::option::Option<std::string::String>, _stop: std::option::Option<std::string::String>, _failures: u32, _seated: bool, _ready_at: divebell_shared::Timestamp, _phases: std::vec::Vec<(divebell_shared::job::Phase, divebell_shared::Timestamp)>, _revision: u64) -> divebell_shared::job::Execution { divebell_shared::job::Execution { job: _job, id: _id, state: _state, node: _node, stop: _stop, failures: _failures, seated: _seated, ready_at: _ready_at, phases: _phases, revision: _revision } }
    fn call_outcome<'this>(a0: &'this divebell_shared::job::Execution) -> std::option::Option<&'this divebell_shared::job::Outcome> { <divebell_shared::job::Execution>::outcome(a0) }
    fn call_is_pending<'this>(a0: &'this divebell_shared::job::Execution) -> bool { <divebell_shared::job::Execution>::is_pending(a0) }
    fn call_is_active<'this>(a0: &'this divebell_shared::job::Execution) -> bool { <divebell_shared::job::Execution>::is_active(a0) }
    fn call_phase<'this>(a0: &'this divebell_shared::job::Execution) -> std::option::Option<divebell_shared::job::Phase> { <divebell_shared::job::Execution>::phase(a0) }
    fn call_began<'this>(a0: &'this divebell_shared::job::Execution, a1: divebell_shared::job::Phase) -> std::option::Option<divebell_shared::Timestamp> { <divebell_shared::job::Execution>::began(a0, a1) }
};

// divebell_shared::job::ExecutionId
const _: () = {
    use divebell_shared::job::ExecutionId as _;
    fn build(_version: u32, _partition: u32, _attempt: u32) -> divebell_shared::job::ExecutionId { divebell_shared::job::ExecutionId { version: _version, partition: _partition, attempt: _attempt } }
};

// divebell_shared::job::ExecutionState
const _: () = {
    use divebell_shared::job::ExecutionState as _;
    fn build_Pending(_review_at: divebell_shared::Timestamp) -> divebell_shared::job::ExecutionState { divebell_shared::job::ExecutionState::Pending { review_at: _review_at } }
    fn build_Active(_lease_until: divebell_shared::Timestamp) -> divebell_shared::job::ExecutionState { divebell_shared::job::ExecutionState::Active { lease_until: _lease_until } }
    fn build_Ended(_0: divebell_shared::job::Outcome) -> divebell_shared::job::ExecutionState { divebell_shared::job::ExecutionState::Ended(_0) }
    fn each(value: divebell_shared::job::ExecutionState) { use divebell_shared::job::ExecutionState::*; match value { Pending { .. } | Active { .. } | Ended { .. } => {} } }
};

// divebell_shared::job::Handover
const _: () = {
    use divebell_shared::job::Handover as _;
    fn build(_to: divebell_shared::job::Destination, _state: divebell_shared::job::HandoverState) -> divebell_shared::job::Handover { divebell_shared::job::Handover { to: _to, state: _state } }
};

// divebell_shared::job::HandoverState
const _: () = {
    use divebell_shared::job::HandoverState as _;
    fn build_Pending() -> divebell_shared::job::HandoverState { divebell_shared::job::HandoverState::Pending }
    fn build_Done(_place: std::string::String) -> divebell_shared::job::HandoverState { divebell_shared::job::HandoverState::Done { place: _place } }
    fn build_Failed(_reason: std::string::String) -> divebell_shared::job::HandoverState { divebell_shared::job::HandoverState::Failed { reason: _reason } }
    fn each(value: divebell_shared::job::HandoverState) { use divebell_shared::job::HandoverState::*; match value { Pending { .. } | Done { .. } | Failed { .. } => {} } }
};

// divebell_shared::job::Hold
const _: () = {
    use divebell_shared::job::Hold as _;
    fn build_Quota() -> divebell_shared::job::Hold { divebell_shared::job::Hold::Quota }
    fn build_Agreement(_0: divebell_shared::crypto::Hash) -> divebell_shared::job::Hold { divebell_shared::job::Hold::Agreement(_0) }
    fn each(value: divebell_shared::job::Hold) { use divebell_shared::job::Hold::*; match value { Quota { .. } | Agreement { .. } => {} } }
};

// divebell_shared::job::Input
const _: () = {
    use divebell_shared::job::Input as _;
    fn build(_source: divebell_shared::job::Source, _target: std::string::String, _role: divebell_shared::job::Role, _sha256: std::option::Option<std::string::String>, _dataset: std::option::Option<std::string::String>) -> divebell_shared::job::Input { divebell_shared::job::Input { source: _source, target: _target, role: _role, sha256: _sha256, dataset: _dataset } }
    fn call_new(a0: divebell_shared::job::Source, a1: std::string::String, a2: divebell_shared::job::Role) -> divebell_shared::job::Input { <divebell_shared::job::Input>::new(a0, a1, a2) }
};

// divebell_shared::job::InvalidJobId
const _: () = {
    use divebell_shared::job::InvalidJobId as _;
    fn build() -> divebell_shared::job::InvalidJobId { divebell_shared::job::InvalidJobId }
};

// divebell_shared::job::Job
const _: () = {
    use divebell_shared::job::Job as _;
    fn build(_id: divebell_shared::job::JobId, _owner: divebell_shared::crypto::Address, _name: std::option::Option<std::string::String>, _namespace: std::string::String, _labels: std::collections::BTreeMap<std::string::String, std::string::String>, _meta: std::collections::BTreeMap<std::string::String, std::string::String>, _environment: std::string::String, _pool: std::string::String, _rules: divebell_shared::job::Rules, _spec_digest: std::string::String, _version: u32, _task_version: u32, _revision: u64, _state: divebell_shared::job::JobState, _reason: std::string::String, _ending: std::option::Option<divebell_shared::job::Ending>, _progress: divebell_shared::job::Progress, _last: std::option::Option<divebell_shared::job::Execution>, _created_at: divebell_shared::Timestamp, _submitted_at: divebell_shared::Timestamp, _finished_at: std::option::Option<divebell_shared::Timestamp>, _keep_seconds: std::option::Option<u64>, _delete_requested: bool, _removed: bool, _timer: std::option::Option<divebell_shared::Timestamp>, _holds: std::vec::Vec<divebell_shared::job::Hold>, _seat: std::option::Option<divebell_shared::job::Seat>, _single_use: bool, _ocean: std::option::Option<divebell_shared::job::OceanTerms>, _oversight: std::option::Option<divebell_shared::job::Oversight>, _handover: std::option::Option<divebell_shared::job::Handover>, _trace: std::option::Option<divebell_shared::telemetry::Trace>) -> divebell_shared::job::Job { divebell_shared::job::Job { id: _id, owner: _owner, name: _name, namespace: _namespace, labels: _labels, meta: _meta, environment: _environment, pool: _pool, rules: _rules, spec_digest: _spec_digest, version: _version, task_version: _task_version, revision: _revision, state: _state, reason: _reason, ending: _ending, progress: _progress, last: _last, created_at: _created_at, submitted_at: _submitted_at, finished_at: _finished_at, keep_seconds: _keep_seconds, delete_requested: _delete_requested, removed: _removed, timer: _timer, holds: _holds, seat: _seat, single_use: _single_use, ocean: _ocean, oversight: _oversight, handover: _handover, trace: _trace } }
    fn call_release<'this>(a0: &'this divebell_shared::job::Job) -> std::option::Option<&'this divebell_shared::job::Release> { <divebell_shared::job::Job>::release(a0) }
    fn call_shows<'this>(a0: &'this divebell_shared::job::Job, a1: &divebell_shared::job::Execution) -> bool { <divebell_shared::job::Job>::shows(a0, a1) }
    fn call_exit_code_of<'this>(a0: &'this divebell_shared::job::Job, a1: &divebell_shared::job::Execution) -> std::option::Option<i64> { <divebell_shared::job::Job>::exit_code_of(a0, a1) }
    fn call_exit_code<'this>(a0: &'this divebell_shared::job::Job) -> std::option::Option<i64> { <divebell_shared::job::Job>::exit_code(a0) }
    fn call_expires_at<'this>(a0: &'this divebell_shared::job::Job) -> std::option::Option<divebell_shared::Timestamp> { <divebell_shared::job::Job>::expires_at(a0) }
    fn call_results_are_gone<'this>(a0: &'this divebell_shared::job::Job, a1: divebell_shared::Timestamp) -> bool { <divebell_shared::job::Job>::results_are_gone(a0, a1) }
};

// divebell_shared::job::JobId
const _: () = {
    use divebell_shared::job::JobId as _;
    fn call_random() -> divebell_shared::job::JobId { <divebell_shared::job::JobId>::random() }
};

// divebell_shared::job::JobSpec
const _: () = {
    use divebell_shared::job::JobSpec as _;
    fn build(_name: std::option::Option<std::string::String>, _namespace: std::string::String, _labels: std::collections::BTreeMap<std::string::String, std::string::String>, _meta: std::collections::BTreeMap<std::string::String, std::string::String>, _environment: std::option::Option<std::string::String>, _rules: divebell_shared::job::Rules, _task: divebell_shared::job::Task, _destination: std::option::Option<divebell_shared::job::Destination>) -> divebell_shared::job::JobSpec { divebell_shared::job::JobSpec { name: _name, namespace: _namespace, labels: _labels, meta: _meta, environment: _environment, rules: _rules, task: _task, destination: _destination } }
};

// divebell_shared::job::JobState
const _: () = {
    use divebell_shared::job::JobState as _;
    fn build_Pending() -> divebell_shared::job::JobState { divebell_shared::job::JobState::Pending }
    fn build_Queued() -> divebell_shared::job::JobState { divebell_shared::job::JobState::Queued }
    fn build_Running() -> divebell_shared::job::JobState { divebell_shared::job::JobState::Running }
    fn build_Completed() -> divebell_shared::job::JobState { divebell_shared::job::JobState::Completed }
    fn build_Failed() -> divebell_shared::job::JobState { divebell_shared::job::JobState::Failed }
    fn build_Stopped() -> divebell_shared::job::JobState { divebell_shared::job::JobState::Stopped }
    fn each(value: divebell_shared::job::JobState) { use divebell_shared::job::JobState::*; match value { Pending { .. } | Queued { .. } | Running { .. } | Completed { .. } | Failed { .. } | Stopped { .. } => {} } }
    fn call_is_final(a0: divebell_shared::job::JobState) -> bool { <divebell_shared::job::JobState>::is_final(a0) }
};

// divebell_shared::job::JobType
const _: () = {
    use divebell_shared::job::JobType as _;
    fn build_Batch() -> divebell_shared::job::JobType { divebell_shared::job::JobType::Batch }
    fn build_Service() -> divebell_shared::job::JobType { divebell_shared::job::JobType::Service }
    fn build_Daemon() -> divebell_shared::job::JobType { divebell_shared::job::JobType::Daemon }
    fn build_Ops() -> divebell_shared::job::JobType { divebell_shared::job::JobType::Ops }
    fn each(value: divebell_shared::job::JobType) { use divebell_shared::job::JobType::*; match value { Batch { .. } | Service { .. } | Daemon { .. } | Ops { .. } => {} } }
    fn call_is_finite(a0: divebell_shared::job::JobType) -> bool { <divebell_shared::job::JobType>::is_finite(a0) }
    fn call_is_per_node(a0: divebell_shared::job::JobType) -> bool { <divebell_shared::job::JobType>::is_per_node(a0) }
};

// divebell_shared::job::Manifest
const _: () = {
    use divebell_shared::job::Manifest as _;
    fn build_Inline(_0: std::vec::Vec<divebell_shared::job::ResultFile>) -> divebell_shared::job::Manifest { divebell_shared::job::Manifest::Inline(_0) }
    fn build_Stored(_pages: usize) -> divebell_shared::job::Manifest { divebell_shared::job::Manifest::Stored { pages: _pages } }
    fn each(value: divebell_shared::job::Manifest) { use divebell_shared::job::Manifest::*; match value { Inline { .. } | Stored { .. } => {} } }
};

// divebell_shared::job::Node
const _: () = {
    use divebell_shared::job::Node as _;
    fn build(_id: std::string::String, _pools: std::collections::BTreeSet<std::string::String>, _engines: std::collections::BTreeSet<divebell_shared::job::EngineKind>, _labels: std::collections::BTreeMap<std::string::String, std::string::String>, _capacity: divebell_shared::job::Resources, _used: divebell_shared::job::Resources, _running: u32, _draining: bool, _last_seen: divebell_shared::Timestamp, _alive_until: divebell_shared::Timestamp) -> divebell_shared::job::Node { divebell_shared::job::Node { id: _id, pools: _pools, engines: _engines, labels: _labels, capacity: _capacity, used: _used, running: _running, draining: _draining, last_seen: _last_seen, alive_until: _alive_until } }
    fn call_takes_work<'this>(a0: &'this divebell_shared::job::Node, a1: divebell_shared::Timestamp) -> bool { <divebell_shared::job::Node>::takes_work(a0, a1) }
    fn call_objection<'this>(a0: &'this divebell_shared::job::Node, a1: &divebell_shared::job::Rules) -> std::option::Option<std::string::String> { <divebell_shared::job::Node>::objection(a0, a1) }
};

// divebell_shared::job::OceanTerms
const _: () = {
    use divebell_shared::job::OceanTerms as _;
    fn build(_agreement: std::option::Option<divebell_shared::crypto::Hash>, _owner_as_sent: std::string::String, _algorithm_did: std::option::Option<std::string::String>, _input_dids: std::vec::Vec<std::string::String>) -> divebell_shared::job::OceanTerms { divebell_shared::job::OceanTerms { agreement: _agreement, owner_as_sent: _owner_as_sent, algorithm_did: _algorithm_did, input_dids: _input_dids } }
};

// divebell_shared::job::Operator
const _: () = {
    use divebell_shared::job::Operator as _;
    fn build_In() -> divebell_shared::job::Operator { divebell_shared::job::Operator::In }
    fn build_NotIn() -> divebell_shared::job::Operator { divebell_shared::job::Operator::NotIn }
    fn build_Exists() -> divebell_shared::job::Operator { divebell_shared::job::Operator::Exists }
    fn build_DoesNotExist() -> divebell_shared::job::Operator { divebell_shared::job::Operator::DoesNotExist }
    fn build_GreaterThan() -> divebell_shared::job::Operator { divebell_shared::job::Operator::GreaterThan }
    fn build_LessThan() -> divebell_shared::job::Operator { divebell_shared::job::Operator::LessThan }
    fn each(value: divebell_shared::job::Operator) { use divebell_shared::job::Operator::*; match value { In { .. } | NotIn { .. } | Exists { .. } | DoesNotExist { .. } | GreaterThan { .. } | LessThan { .. } => {} } }
};

// divebell_shared::job::Outcome
const _: () = {
    use divebell_shared::job::Outcome as _;
    fn build(_at: divebell_shared::Timestamp, _cause: divebell_shared::job::Cause, _reason: std::string::String, _retryable: bool, _exit_code: std::option::Option<i64>, _results: std::option::Option<divebell_shared::job::Manifest>, _published_at: std::option::Option<std::string::String>, _tally: std::option::Option<divebell_shared::policy::Tally>, _evidence: std::option::Option<divebell_shared::crypto::Sealed<divebell_shared::receipt::Evidence>>) -> divebell_shared::job::Outcome { divebell_shared::job::Outcome { at: _at, cause: _cause, reason: _reason, retryable: _retryable, exit_code: _exit_code, results: _results, published_at: _published_at, tally: _tally, evidence: _evidence } }
    fn call_new(a0: divebell_shared::Timestamp, a1: divebell_shared::job::Cause, a2: impl std::convert::Into<std::string::String>) -> divebell_shared::job::Outcome { <divebell_shared::job::Outcome>::new(a0, a1, a2) }
    fn call_retryable(a0: divebell_shared::job::Outcome) -> divebell_shared::job::Outcome { <divebell_shared::job::Outcome>::retryable(a0) }
};

// divebell_shared::job::Oversight
const _: () = {
    use divebell_shared::job::Oversight as _;
    fn build(_stakes: std::vec::Vec<divebell_shared::job::Stake>, _algorithm: std::string::String, _program: std::string::String, _tally: divebell_shared::policy::Tally, _release: divebell_shared::job::Release) -> divebell_shared::job::Oversight { divebell_shared::job::Oversight { stakes: _stakes, algorithm: _algorithm, program: _program, tally: _tally, release: _release } }
    fn call_policy<'this>(a0: &'this divebell_shared::job::Oversight) -> divebell_shared::policy::OutputPolicy { <divebell_shared::job::Oversight>::policy(a0) }
    fn call_reviewers<'this>(a0: &'this divebell_shared::job::Oversight) -> std::collections::BTreeSet<divebell_shared::crypto::Address> { <divebell_shared::job::Oversight>::reviewers(a0) }
};

// divebell_shared::job::Partitioning
const _: () = {
    use divebell_shared::job::Partitioning as _;
    fn build_Object() -> divebell_shared::job::Partitioning { divebell_shared::job::Partitioning::Object }
    fn build_Regex(_pattern: std::string::String) -> divebell_shared::job::Partitioning { divebell_shared::job::Partitioning::Regex { pattern: _pattern } }
    fn build_Substring(_start: usize, _end: usize) -> divebell_shared::job::Partitioning { divebell_shared::job::Partitioning::Substring { start: _start, end: _end } }
    fn build_Date(_format: std::string::String) -> divebell_shared::job::Partitioning { divebell_shared::job::Partitioning::Date { format: _format } }
    fn each(value: divebell_shared::job::Partitioning) { use divebell_shared::job::Partitioning::*; match value { Object { .. } | Regex { .. } | Substring { .. } | Date { .. } => {} } }
};

// divebell_shared::job::Phase
const _: () = {
    use divebell_shared::job::Phase as _;
    fn build_Provisioning() -> divebell_shared::job::Phase { divebell_shared::job::Phase::Provisioning }
    fn build_Preparing() -> divebell_shared::job::Phase { divebell_shared::job::Phase::Preparing }
    fn build_Running() -> divebell_shared::job::Phase { divebell_shared::job::Phase::Running }
    fn build_Filtering() -> divebell_shared::job::Phase { divebell_shared::job::Phase::Filtering }
    fn build_Publishing() -> divebell_shared::job::Phase { divebell_shared::job::Phase::Publishing }
    fn each(value: divebell_shared::job::Phase) { use divebell_shared::job::Phase::*; match value { Provisioning { .. } | Preparing { .. } | Running { .. } | Filtering { .. } | Publishing { .. } => {} } }
};

// divebell_shared::job::Progress
const _: () = {
    use divebell_shared::job::Progress as _;
    fn build(_placed: u32, _completed: u32, _failing_code: std::option::Option<i64>, _failed: u32, _visited: std::vec::Vec<std::string::String>, _waiting_since: std::option::Option<divebell_shared::Timestamp>) -> divebell_shared::job::Progress { divebell_shared::job::Progress { placed: _placed, completed: _completed, failing_code: _failing_code, failed: _failed, visited: _visited, waiting_since: _waiting_since } }
};

// divebell_shared::job::Publisher
const _: () = {
    use divebell_shared::job::Publisher as _;
    fn build_S3(_location: divebell_shared::job::S3Location, _gzip: bool) -> divebell_shared::job::Publisher { divebell_shared::job::Publisher::S3 { location: _location, gzip: _gzip } }
    fn build_Ipfs() -> divebell_shared::job::Publisher { divebell_shared::job::Publisher::Ipfs }
    fn each(value: divebell_shared::job::Publisher) { use divebell_shared::job::Publisher::*; match value { S3 { .. } | Ipfs { .. } => {} } }
};

// divebell_shared::job::Release
const _: () = {
    use divebell_shared::job::Release as _;
    fn build_Undecided() -> divebell_shared::job::Release { divebell_shared::job::Release::Undecided }
    fn build_InReview(_until: divebell_shared::Timestamp, _approved: std::collections::BTreeSet<divebell_shared::crypto::Address>, _ending: divebell_shared::job::Ending) -> divebell_shared::job::Release { divebell_shared::job::Release::InReview { until: _until, approved: _approved, ending: _ending } }
    fn build_Released() -> divebell_shared::job::Release { divebell_shared::job::Release::Released }
    fn build_Withheld(_reason: std::string::String) -> divebell_shared::job::Release { divebell_shared::job::Release::Withheld { reason: _reason } }
    fn each(value: divebell_shared::job::Release) { use divebell_shared::job::Release::*; match value { Undecided { .. } | InReview { .. } | Released { .. } | Withheld { .. } => {} } }
};

// divebell_shared::job::Resources
const _: () = {
    use divebell_shared::job::Resources as _;
    fn build(_millicores: u64, _memory_bytes: u64, _disk_bytes: u64, _gpus: u64) -> divebell_shared::job::Resources { divebell_shared::job::Resources { millicores: _millicores, memory_bytes: _memory_bytes, disk_bytes: _disk_bytes, gpus: _gpus } }
    fn call_shortfall<'this>(a0: &'this divebell_shared::job::Resources, a1: &divebell_shared::job::Resources) -> std::option::Option<std::string::String> { <divebell_shared::job::Resources>::shortfall(a0, a1) }
    fn call_plus<'this>(a0: &'this divebell_shared::job::Resources, a1: &divebell_shared::job::Resources) -> divebell_shared::job::Resources { <divebell_shared::job::Resources>::plus(a0, a1) }
    fn call_minus<'this>(a0: &'this divebell_shared::job::Resources, a1: &divebell_shared::job::Resources) -> divebell_shared::job::Resources { <divebell_shared::job::Resources>::minus(a0, a1) }
};

// divebell_shared::job::ResultFile
const _: () = {
    use divebell_shared::job::ResultFile as _;
    fn build(_path: std::string::String, _size: u64, _sha256: std::string::String) -> divebell_shared::job::ResultFile { divebell_shared::job::ResultFile { path: _path, size: _size, sha256: _sha256 } }
};

// divebell_shared::job::ResultPath
const _: () = {
    use divebell_shared::job::ResultPath as _;
    fn build(_name: std::string::String, _path: std::string::String) -> divebell_shared::job::ResultPath { divebell_shared::job::ResultPath { name: _name, path: _path } }
};

// divebell_shared::job::Role
const _: () = {
    use divebell_shared::job::Role as _;
    fn build_Data() -> divebell_shared::job::Role { divebell_shared::job::Role::Data }
    fn build_Algorithm() -> divebell_shared::job::Role { divebell_shared::job::Role::Algorithm }
    fn each(value: divebell_shared::job::Role) { use divebell_shared::job::Role::*; match value { Data { .. } | Algorithm { .. } => {} } }
};

// divebell_shared::job::Rules
const _: () = {
    use divebell_shared::job::Rules as _;
    fn build(_job_type: divebell_shared::job::JobType, _count: u32, _priority: i32, _engine: divebell_shared::job::EngineKind, _resources: divebell_shared::job::Resources, _constraints: std::vec::Vec<divebell_shared::job::Constraint>, _timeouts: divebell_shared::job::Timeouts) -> divebell_shared::job::Rules { divebell_shared::job::Rules { job_type: _job_type, count: _count, priority: _priority, engine: _engine, resources: _resources, constraints: _constraints, timeouts: _timeouts } }
};

// divebell_shared::job::S3Location
const _: () = {
    use divebell_shared::job::S3Location as _;
    fn build(_bucket: std::string::String, _key: std::string::String, _region: std::option::Option<std::string::String>) -> divebell_shared::job::S3Location { divebell_shared::job::S3Location { bucket: _bucket, key: _key, region: _region } }
};

// divebell_shared::job::S3Source
const _: () = {
    use divebell_shared::job::S3Source as _;
    fn build(_location: divebell_shared::job::S3Location, _filter: std::option::Option<std::string::String>, _version_id: std::option::Option<std::string::String>, _partitioning: std::option::Option<divebell_shared::job::Partitioning>) -> divebell_shared::job::S3Source { divebell_shared::job::S3Source { location: _location, filter: _filter, version_id: _version_id, partitioning: _partitioning } }
    fn call_prefix<'this>(a0: &'this divebell_shared::job::S3Source) -> std::option::Option<&'this str> { <divebell_shared::job::S3Source>::prefix(a0) }
    fn call_selector<'this>(a0: &'this divebell_shared::job::S3Source, a1: u32, a2: u32) -> impl std::ops::Fn(&str) -> bool { <divebell_shared::job::S3Source>::selector(a0, a1, a2) }
};

// divebell_shared::job::STDERR
const _: () = {
    use divebell_shared::job::STDERR as _;
    const _: &str = divebell_shared::job::STDERR;
    const _: () = assert!(matches!(divebell_shared::job::STDERR.as_bytes(), b"stderr"));
};

// divebell_shared::job::STDOUT
const _: () = {
    use divebell_shared::job::STDOUT as _;
    const _: &str = divebell_shared::job::STDOUT;
    const _: () = assert!(matches!(divebell_shared::job::STDOUT.as_bytes(), b"stdout"));
};

// divebell_shared::job::Seat
const _: () = {
    use divebell_shared::job::Seat as _;
    fn build(_of: u32) -> divebell_shared::job::Seat { divebell_shared::job::Seat { of: _of } }
};

// divebell_shared::job::Selection
const _: () = {
    use divebell_shared::job::Selection as _;
    fn build_Cid(_0: divebell_shared::vault::Cid) -> divebell_shared::job::Selection { divebell_shared::job::Selection::Cid(_0) }
    fn build_Latest(_0: usize) -> divebell_shared::job::Selection { divebell_shared::job::Selection::Latest(_0) }
    fn build_Within(_0: divebell_shared::vault::Window) -> divebell_shared::job::Selection { divebell_shared::job::Selection::Within(_0) }
    fn each(value: divebell_shared::job::Selection) { use divebell_shared::job::Selection::*; match value { Cid { .. } | Latest { .. } | Within { .. } => {} } }
};

// divebell_shared::job::Source
const _: () = {
    use divebell_shared::job::Source as _;
    fn build_Inline(_bytes: std::vec::Vec<u8>, _archive: bool) -> divebell_shared::job::Source { divebell_shared::job::Source::Inline { bytes: _bytes, archive: _archive } }
    fn build_Local(_path: std::string::String, _read_write: bool, _create_as: std::option::Option<divebell_shared::job::CreateAs>) -> divebell_shared::job::Source { divebell_shared::job::Source::Local { path: _path, read_write: _read_write, create_as: _create_as } }
    fn build_Url(_url: divebell_shared::Secret) -> divebell_shared::job::Source { divebell_shared::job::Source::Url { url: _url } }
    fn build_Ipfs(_cid: divebell_shared::Secret) -> divebell_shared::job::Source { divebell_shared::job::Source::Ipfs { cid: _cid } }
    fn build_S3(_0: divebell_shared::job::S3Source) -> divebell_shared::job::Source { divebell_shared::job::Source::S3(_0) }
    fn build_Vault(_0: divebell_shared::job::VaultInput) -> divebell_shared::job::Source { divebell_shared::job::Source::Vault(_0) }
    fn build_Asset(_0: divebell_shared::ocean::files::Fetch) -> divebell_shared::job::Source { divebell_shared::job::Source::Asset(_0) }
    fn build_Peer(_0: divebell_shared::ocean::peer::PeerFile) -> divebell_shared::job::Source { divebell_shared::job::Source::Peer(_0) }
    fn each(value: divebell_shared::job::Source) { use divebell_shared::job::Source::*; match value { Inline { .. } | Local { .. } | Url { .. } | Ipfs { .. } | S3 { .. } | Vault { .. } | Asset { .. } | Peer { .. } => {} } }
};

// divebell_shared::job::Stake
const _: () = {
    use divebell_shared::job::Stake as _;
    fn build(_dataset: std::string::String, _owner: divebell_shared::crypto::Address, _policy: divebell_shared::policy::OutputPolicy, _salt: std::string::String) -> divebell_shared::job::Stake { divebell_shared::job::Stake { dataset: _dataset, owner: _owner, policy: _policy, salt: _salt } }
};

// divebell_shared::job::Task
const _: () = {
    use divebell_shared::job::Task as _;
    fn build(_engine: divebell_shared::job::Engine, _env: std::collections::BTreeMap<std::string::String, divebell_shared::Secret>, _host_env: std::collections::BTreeMap<std::string::String, std::string::String>, _inputs: std::vec::Vec<divebell_shared::job::Input>, _input_root: std::option::Option<std::string::String>, _result_paths: std::vec::Vec<divebell_shared::job::ResultPath>, _publisher: std::option::Option<divebell_shared::job::Publisher>, _network: bool, _merge_streams: bool, _live_logs: bool, _parameters: std::option::Option<serde_json::Value>) -> divebell_shared::job::Task { divebell_shared::job::Task { engine: _engine, env: _env, host_env: _host_env, inputs: _inputs, input_root: _input_root, result_paths: _result_paths, publisher: _publisher, network: _network, merge_streams: _merge_streams, live_logs: _live_logs, parameters: _parameters } }
};

// divebell_shared::job::Timeouts
const _: () = {
    use divebell_shared::job::Timeouts as _;
    fn build(_queue_seconds: std::option::Option<u64>, _execution_seconds: std::option::Option<u64>, _total_seconds: std::option::Option<u64>) -> divebell_shared::job::Timeouts { divebell_shared::job::Timeouts { queue_seconds: _queue_seconds, execution_seconds: _execution_seconds, total_seconds: _total_seconds } }
};

// divebell_shared::job::VaultInput
const _: () = {
    use divebell_shared::job::VaultInput as _;
    fn build(_vault: divebell_shared::vault::VaultName, _selection: divebell_shared::job::Selection, _is_shared_out: bool, _files: std::vec::Vec<divebell_shared::vault::File>) -> divebell_shared::job::VaultInput { divebell_shared::job::VaultInput { vault: _vault, selection: _selection, is_shared_out: _is_shared_out, files: _files } }
    fn call_share<'this>(a0: &'this divebell_shared::job::VaultInput, a1: u32, a2: u32) -> std::vec::Vec<(std::string::String, &'this divebell_shared::vault::File)> { <divebell_shared::job::VaultInput>::share(a0, a1, a2) }
};

// divebell_shared::job::format_bytes
const _: () = {
    use divebell_shared::job::format_bytes as _;
    fn call_format_bytes(a0: u64) -> std::string::String { divebell_shared::job::format_bytes(a0) }
};

// divebell_shared::job::is_safe_relative_path
const _: () = {
    use divebell_shared::job::is_safe_relative_path as _;
    fn call_is_safe_relative_path(a0: &str) -> bool { divebell_shared::job::is_safe_relative_path(a0) }
};

// divebell_shared::job::parse_bytes
const _: () = {
    use divebell_shared::job::parse_bytes as _;
    fn call_parse_bytes(a0: &str) -> std::option::Option<u64> { divebell_shared::job::parse_bytes(a0) }
};

// divebell_shared::job::parse_millicores
const _: () = {
    use divebell_shared::job::parse_millicores as _;
    fn call_parse_millicores(a0: &str) -> std::option::Option<u64> { divebell_shared::job::parse_millicores(a0) }
};

// divebell_shared::job::withheld_because
const _: () = {
    use divebell_shared::job::withheld_because as _;
    fn call_withheld_because(a0: &str) -> std::string::String { divebell_shared::job::withheld_because(a0) }
};

// divebell_shared::jobfile
const _: () = {
    use divebell_shared::jobfile as _;
};

// divebell_shared::jobfile::MAX_BYTES
const _: () = {
    use divebell_shared::jobfile::MAX_BYTES as _;
    const _: usize = divebell_shared::jobfile::MAX_BYTES;
};

// divebell_shared::jobfile::Parsed
const _: () = {
    use divebell_shared::jobfile::Parsed as _;
    fn build(_spec: divebell_shared::job::JobSpec, _warnings: std::vec::Vec<divebell_shared::jobfile::Problem>) -> divebell_shared::jobfile::Parsed { divebell_shared::jobfile::Parsed { spec: _spec, warnings: _warnings } }
};

// divebell_shared::jobfile::Problem
const _: () = {
    use divebell_shared::jobfile::Problem as _;
    fn build(_position: std::option::Option<(usize, usize)>, _path: std::string::String, _message: std::string::String) -> divebell_shared::jobfile::Problem { divebell_shared::jobfile::Problem { position: _position, path: _path, message: _message } }
};

// divebell_shared::jobfile::decode
const _: () = {
    use divebell_shared::jobfile::decode as _;
    fn call_decode(a0: &[u8]) -> std::result::Result<std::string::String, divebell_shared::jobfile::Problem> { divebell_shared::jobfile::decode(a0) }
};

// divebell_shared::jobfile::lilypad
const _: () = {
    use divebell_shared::jobfile::lilypad as _;
};

// divebell_shared::jobfile::lilypad::parse
const _: () = {
    use divebell_shared::jobfile::lilypad::parse as _;
    fn call_parse(a0: &[u8]) -> std::result::Result<divebell_shared::job::JobSpec, std::string::String> { divebell_shared::jobfile::lilypad::parse(a0) }
};

// divebell_shared::jobfile::parse
const _: () = {
    use divebell_shared::jobfile::parse as _;
    fn call_parse(a0: &[u8]) -> std::result::Result<divebell_shared::jobfile::Parsed, std::vec::Vec<divebell_shared::jobfile::Problem>> { divebell_shared::jobfile::parse(a0) }
};

// divebell_shared::ocean
const _: () = {
    use divebell_shared::ocean as _;
};

// divebell_shared::ocean::asset
const _: () = {
    use divebell_shared::ocean::asset as _;
};

// divebell_shared::ocean::asset::Asset
const _: () = {
    use divebell_shared::ocean::asset::Asset as _;
    fn build(_did: divebell_shared::ocean::asset::Did, _chain_id: u64, _nft: divebell_shared::crypto::Address, _owner: std::option::Option<divebell_shared::crypto::Address>, _listed_state: divebell_shared::ocean::asset::AssetState, _is_algorithm: bool, _credentials: divebell_shared::policy::Credentials, _ddo: serde_json::Value) -> divebell_shared::ocean::asset::Asset { divebell_shared::ocean::asset::Asset { did: _did, chain_id: _chain_id, nft: _nft, owner: _owner, listed_state: _listed_state, is_algorithm: _is_algorithm, credentials: _credentials, ddo: _ddo } }
    fn call_from_ddo(a0: divebell_shared::ocean::asset::Did, a1: serde_json::Value) -> std::result::Result<divebell_shared::ocean::asset::Asset, divebell_shared::ocean::asset::Malformed> { <divebell_shared::ocean::asset::Asset>::from_ddo(a0, a1) }
    fn call_service<'this>(a0: &'this divebell_shared::ocean::asset::Asset, a1: &str) -> std::result::Result<std::option::Option<divebell_shared::ocean::asset::Service>, divebell_shared::ocean::asset::Malformed> { <divebell_shared::ocean::asset::Asset>::service(a0, a1) }
    fn call_check_services<'this>(a0: &'this divebell_shared::ocean::asset::Asset) -> std::result::Result<(), divebell_shared::ocean::asset::Malformed> { <divebell_shared::ocean::asset::Asset>::check_services(a0) }
    fn call_service_id_at<'this>(a0: &'this divebell_shared::ocean::asset::Asset, a1: usize) -> std::option::Option<std::string::String> { <divebell_shared::ocean::asset::Asset>::service_id_at(a0, a1) }
    fn call_container<'this>(a0: &'this divebell_shared::ocean::asset::Asset) -> std::result::Result<divebell_shared::ocean::container::Container, divebell_shared::ocean::container::ContainerFault> { <divebell_shared::ocean::asset::Asset>::container(a0) }
    fn call_algorithm_parameters<'this>(a0: &'this divebell_shared::ocean::asset::Asset) -> divebell_shared::ocean::parameters::Parameters { <divebell_shared::ocean::asset::Asset>::algorithm_parameters(a0) }
    fn call_policy<'this>(a0: &'this divebell_shared::ocean::asset::Asset, a1: &divebell_shared::ocean::asset::Service) -> std::result::Result<divebell_shared::policy::Dataset, divebell_shared::ocean::asset::Malformed> { <divebell_shared::ocean::asset::Asset>::policy(a0, a1) }
};

// divebell_shared::ocean::asset::AssetState
const _: () = {
    use divebell_shared::ocean::asset::AssetState as _;
    fn build(_0: u8) -> divebell_shared::ocean::asset::AssetState { divebell_shared::ocean::asset::AssetState(_0) }
    fn call_is_consumable(a0: divebell_shared::ocean::asset::AssetState) -> bool { <divebell_shared::ocean::asset::AssetState>::is_consumable(a0) }
    fn call_retirement(a0: divebell_shared::ocean::asset::AssetState) -> std::option::Option<&'static str> { <divebell_shared::ocean::asset::AssetState>::retirement(a0) }
    fn call_is_listed(a0: divebell_shared::ocean::asset::AssetState) -> bool { <divebell_shared::ocean::asset::AssetState>::is_listed(a0) }
    fn call_is_known(a0: divebell_shared::ocean::asset::AssetState) -> bool { <divebell_shared::ocean::asset::AssetState>::is_known(a0) }
};

// divebell_shared::ocean::asset::Did
const _: () = {
    use divebell_shared::ocean::asset::Did as _;
    fn call_of(a0: divebell_shared::crypto::Address, a1: u64) -> divebell_shared::ocean::asset::Did { <divebell_shared::ocean::asset::Did>::of(a0, a1) }
    fn call_bare<'this>(a0: &'this divebell_shared::ocean::asset::Did) -> std::string::String { <divebell_shared::ocean::asset::Did>::bare(a0) }
};

// divebell_shared::ocean::asset::Malformed
const _: () = {
    use divebell_shared::ocean::asset::Malformed as _;
};

// divebell_shared::ocean::asset::Service
const _: () = {
    use divebell_shared::ocean::asset::Service as _;
    fn field_index(value: divebell_shared::ocean::asset::Service) -> *const usize { &raw const value.index }
    fn field_id(value: divebell_shared::ocean::asset::Service) -> *const std::string::String { &raw const value.id }
    fn field_kind(value: divebell_shared::ocean::asset::Service) -> *const std::string::String { &raw const value.kind }
    fn field_datatoken_address(value: divebell_shared::ocean::asset::Service) -> *const divebell_shared::crypto::Address { &raw const value.datatoken_address }
    fn field_service_endpoint(value: divebell_shared::ocean::asset::Service) -> *const std::string::String { &raw const value.service_endpoint }
    fn field_files(value: divebell_shared::ocean::asset::Service) -> *const std::string::String { &raw const value.files }
    fn field_timeout(value: divebell_shared::ocean::asset::Service) -> *const u64 { &raw const value.timeout }
    fn field_credentials(value: divebell_shared::ocean::asset::Service) -> *const divebell_shared::policy::Credentials { &raw const value.credentials }
    fn call_is_access<'this>(a0: &'this divebell_shared::ocean::asset::Service) -> bool { <divebell_shared::ocean::asset::Service>::is_access(a0) }
    fn call_is_compute<'this>(a0: &'this divebell_shared::ocean::asset::Service) -> bool { <divebell_shared::ocean::asset::Service>::is_compute(a0) }
    fn call_allows_unpaid_use<'this>(a0: &'this divebell_shared::ocean::asset::Service) -> bool { <divebell_shared::ocean::asset::Service>::allows_unpaid_use(a0) }
    fn call_parameters<'this>(a0: &'this divebell_shared::ocean::asset::Service) -> divebell_shared::ocean::parameters::Parameters { <divebell_shared::ocean::asset::Service>::parameters(a0) }
};

// divebell_shared::ocean::container
const _: () = {
    use divebell_shared::ocean::container as _;
};

// divebell_shared::ocean::container::Container
const _: () = {
    use divebell_shared::ocean::container::Container as _;
    fn field_entrypoint(value: divebell_shared::ocean::container::Container) -> *const std::string::String { &raw const value.entrypoint }
    fn field_reference(value: divebell_shared::ocean::container::Container) -> *const std::string::String { &raw const value.reference }
    fn call_from_json(a0: &serde_json::Value) -> std::result::Result<divebell_shared::ocean::container::Container, divebell_shared::ocean::container::ContainerFault> { <divebell_shared::ocean::container::Container>::from_json(a0) }
    fn call_from_json_or_tag(a0: &serde_json::Value) -> std::result::Result<divebell_shared::ocean::container::Container, divebell_shared::ocean::container::ContainerFault> { <divebell_shared::ocean::container::Container>::from_json_or_tag(a0) }
    fn call_section_checksum<'this>(a0: &'this divebell_shared::ocean::container::Container) -> std::string::String { <divebell_shared::ocean::container::Container>::section_checksum(a0) }
};

// divebell_shared::ocean::container::ContainerFault
const _: () = {
    use divebell_shared::ocean::container::ContainerFault as _;
    fn build_Incomplete() -> divebell_shared::ocean::container::ContainerFault { divebell_shared::ocean::container::ContainerFault::Incomplete }
    fn build_ChecksumPrefix() -> divebell_shared::ocean::container::ContainerFault { divebell_shared::ocean::container::ContainerFault::ChecksumPrefix }
    fn build_Unusable() -> divebell_shared::ocean::container::ContainerFault { divebell_shared::ocean::container::ContainerFault::Unusable }
    fn each(value: divebell_shared::ocean::container::ContainerFault) { use divebell_shared::ocean::container::ContainerFault::*; match value { Incomplete { .. } | ChecksumPrefix { .. } | Unusable { .. } => {} } }
};

// divebell_shared::ocean::ddo
const _: () = {
    use divebell_shared::ocean::ddo as _;
};

// divebell_shared::ocean::ddo::Faults
const _: () = {
    use divebell_shared::ocean::ddo::Faults as _;
    fn alias(value: divebell_shared::ocean::ddo::Faults) -> std::collections::BTreeMap<std::string::String, &'static str> { value }
};

// divebell_shared::ocean::ddo::MAX_LISTED_BYTES
const _: () = {
    use divebell_shared::ocean::ddo::MAX_LISTED_BYTES as _;
    const _: usize = divebell_shared::ocean::ddo::MAX_LISTED_BYTES;
};

// divebell_shared::ocean::ddo::check
const _: () = {
    use divebell_shared::ocean::ddo::check as _;
    fn call_check(a0: &serde_json::Value) -> std::result::Result<divebell_shared::ocean::asset::Did, divebell_shared::ocean::ddo::Faults> { divebell_shared::ocean::ddo::check(a0) }
};

// divebell_shared::ocean::document
const _: () = {
    use divebell_shared::ocean::document as _;
};

// divebell_shared::ocean::document::Fault
const _: () = {
    use divebell_shared::ocean::document::Fault as _;
    fn build_Decrypt() -> divebell_shared::ocean::document::Fault { divebell_shared::ocean::document::Fault::Decrypt }
    fn build_Decompress() -> divebell_shared::ocean::document::Fault { divebell_shared::ocean::document::Fault::Decompress }
    fn build_TooLarge() -> divebell_shared::ocean::document::Fault { divebell_shared::ocean::document::Fault::TooLarge }
    fn build_Checksum() -> divebell_shared::ocean::document::Fault { divebell_shared::ocean::document::Fault::Checksum }
    fn build_OtherNft() -> divebell_shared::ocean::document::Fault { divebell_shared::ocean::document::Fault::OtherNft }
    fn each(value: divebell_shared::ocean::document::Fault) { use divebell_shared::ocean::document::Fault::*; match value { Decrypt { .. } | Decompress { .. } | TooLarge { .. } | Checksum { .. } | OtherNft { .. } => {} } }
};

// divebell_shared::ocean::document::MAX_DOCUMENT_BYTES
const _: () = {
    use divebell_shared::ocean::document::MAX_DOCUMENT_BYTES as _;
    const _: u64 = divebell_shared::ocean::document::MAX_DOCUMENT_BYTES;
};

// divebell_shared::ocean::document::Publication
const _: () = {
    use divebell_shared::ocean::document::Publication as _;
    fn build(_transaction: divebell_shared::crypto::Hash, _by: divebell_shared::crypto::Address, _at: divebell_shared::Timestamp, _decryptor_url: std::string::String, _document: divebell_shared::ocean::document::Published) -> divebell_shared::ocean::document::Publication { divebell_shared::ocean::document::Publication { transaction: _transaction, by: _by, at: _at, decryptor_url: _decryptor_url, document: _document } }
};

// divebell_shared::ocean::document::Published
const _: () = {
    use divebell_shared::ocean::document::Published as _;
    fn build(_flags: u8, _data: std::vec::Vec<u8>, _hash: divebell_shared::crypto::Hash) -> divebell_shared::ocean::document::Published { divebell_shared::ocean::document::Published { flags: _flags, data: _data, hash: _hash } }
    fn call_open(a0: divebell_shared::ocean::document::Published, a1: &divebell_shared::crypto::Key, a2: divebell_shared::crypto::Address, a3: u64) -> std::result::Result<std::vec::Vec<u8>, divebell_shared::ocean::document::Fault> { <divebell_shared::ocean::document::Published>::open(a0, a1, a2, a3) }
};

// divebell_shared::ocean::fee
const _: () = {
    use divebell_shared::ocean::fee as _;
};

// divebell_shared::ocean::fee::Fee
const _: () = {
    use divebell_shared::ocean::fee::Fee as _;
    fn build(_data: std::vec::Vec<u8>, _provider: divebell_shared::crypto::Address, _token: divebell_shared::crypto::Address, _amount: ethers_core::types::U256, _valid_until: u64) -> divebell_shared::ocean::fee::Fee { divebell_shared::ocean::fee::Fee { data: _data, provider: _provider, token: _token, amount: _amount, valid_until: _valid_until } }
    fn call_digest<'this>(a0: &'this divebell_shared::ocean::fee::Fee) -> divebell_shared::crypto::Hash { <divebell_shared::ocean::fee::Fee>::digest(a0) }
    fn call_purpose<'this>(a0: &'this divebell_shared::ocean::fee::Fee) -> std::option::Option<divebell_shared::ocean::fee::Purpose> { <divebell_shared::ocean::fee::Fee>::purpose(a0) }
    fn call_sign(a0: divebell_shared::ocean::fee::Fee, a1: &divebell_shared::crypto::Key) -> divebell_shared::ocean::fee::SignedFee { <divebell_shared::ocean::fee::Fee>::sign(a0, a1) }
};

// divebell_shared::ocean::fee::Price
const _: () = {
    use divebell_shared::ocean::fee::Price as _;
    const _: divebell_shared::ocean::fee::Price = <divebell_shared::ocean::fee::Price>::FREE;
    fn call_cost(a0: divebell_shared::ocean::fee::Price, a1: u64, a2: u8) -> std::option::Option<ethers_core::types::U256> { <divebell_shared::ocean::fee::Price>::cost(a0, a1, a2) }
};

// divebell_shared::ocean::fee::Purpose
const _: () = {
    use divebell_shared::ocean::fee::Purpose as _;
    fn build(_environment: std::option::Option<std::string::String>, _timestamp: f64, _datatoken: divebell_shared::crypto::Address, _service_id: std::string::String) -> divebell_shared::ocean::fee::Purpose { divebell_shared::ocean::fee::Purpose { environment: _environment, timestamp: _timestamp, datatoken: _datatoken, service_id: _service_id } }
    fn call_new(a0: std::option::Option<std::string::String>, a1: divebell_shared::Timestamp, a2: divebell_shared::crypto::Address, a3: std::string::String) -> divebell_shared::ocean::fee::Purpose { <divebell_shared::ocean::fee::Purpose>::new(a0, a1, a2, a3) }
};

// divebell_shared::ocean::fee::SignedFee
const _: () = {
    use divebell_shared::ocean::fee::SignedFee as _;
    fn build(_fee: divebell_shared::ocean::fee::Fee, _signature: divebell_shared::crypto::Signature) -> divebell_shared::ocean::fee::SignedFee { divebell_shared::ocean::fee::SignedFee { fee: _fee, signature: _signature } }
    fn call_to_json<'this>(a0: &'this divebell_shared::ocean::fee::SignedFee) -> serde_json::Value { <divebell_shared::ocean::fee::SignedFee>::to_json(a0) }
};

// divebell_shared::ocean::files
const _: () = {
    use divebell_shared::ocean::files as _;
};

// divebell_shared::ocean::files::Fault
const _: () = {
    use divebell_shared::ocean::files::Fault as _;
    fn build_NotOurs() -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::NotOurs }
    fn build_List(_0: &'static str) -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::List(_0) }
    fn build_MissingKeys() -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::MissingKeys }
    fn build_UnsafeMethod() -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::UnsafeMethod }
    fn build_UnsupportedType() -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::UnsupportedType }
    fn build_Malformed(_0: &'static str) -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::Malformed(_0) }
    fn build_NoGraphqlEndpoint() -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::NoGraphqlEndpoint }
    fn build_NoGraphqlQuery() -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::NoGraphqlQuery }
    fn build_Call(_0: divebell_shared::chain::CallFault) -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::Call(_0) }
    fn build_NoGateway(_kind: &'static str, _setting: &'static str) -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::NoGateway { kind: _kind, setting: _setting } }
    fn build_NoChain(_0: u64) -> divebell_shared::ocean::files::Fault { divebell_shared::ocean::files::Fault::NoChain(_0) }
    fn each(value: divebell_shared::ocean::files::Fault) { use divebell_shared::ocean::files::Fault::*; match value { NotOurs { .. } | List { .. } | MissingKeys { .. } | UnsafeMethod { .. } | UnsupportedType { .. } | Malformed { .. } | NoGraphqlEndpoint { .. } | NoGraphqlQuery { .. } | Call { .. } | NoGateway { .. } | NoChain { .. } => {} } }
};

// divebell_shared::ocean::files::Fetch
const _: () = {
    use divebell_shared::ocean::files::Fetch as _;
    fn build_Http(_0: divebell_shared::ocean::files::HttpFetch) -> divebell_shared::ocean::files::Fetch { divebell_shared::ocean::files::Fetch::Http(_0) }
    fn build_Call(_0: std::boxed::Box<divebell_shared::chain::ContractCall>) -> divebell_shared::ocean::files::Fetch { divebell_shared::ocean::files::Fetch::Call(_0) }
    fn build_Vault(_0: divebell_shared::vault::AssetFile) -> divebell_shared::ocean::files::Fetch { divebell_shared::ocean::files::Fetch::Vault(_0) }
    fn each(value: divebell_shared::ocean::files::Fetch) { use divebell_shared::ocean::files::Fetch::*; match value { Http { .. } | Call { .. } | Vault { .. } => {} } }
};

// divebell_shared::ocean::files::FileObject
const _: () = {
    use divebell_shared::ocean::files::FileObject as _;
    const _: [&str; 5] = <divebell_shared::ocean::files::FileObject>::TYPES;
    fn call_from_json(a0: &serde_json::Value) -> std::result::Result<divebell_shared::ocean::files::FileObject, divebell_shared::ocean::files::Fault> { <divebell_shared::ocean::files::FileObject>::from_json(a0) }
    fn call_published(a0: &serde_json::Value, a1: &divebell_shared::ocean::asset::Asset, a2: &divebell_shared::ocean::asset::Service, a3: divebell_shared::crypto::Address) -> std::result::Result<divebell_shared::ocean::files::FileObject, divebell_shared::ocean::files::Fault> { <divebell_shared::ocean::files::FileObject>::published(a0, a1, a2, a3) }
    fn call_kind<'this>(a0: &'this divebell_shared::ocean::files::FileObject) -> &'static str { <divebell_shared::ocean::files::FileObject>::kind(a0) }
    fn call_name<'this>(a0: &'this divebell_shared::ocean::files::FileObject) -> std::option::Option<std::string::String> { <divebell_shared::ocean::files::FileObject>::name(a0) }
    fn call_fetch<'this>(a0: &'this divebell_shared::ocean::files::FileObject, a1: &divebell_shared::ocean::parameters::Values, a2: &impl divebell_shared::ocean::files::Gateways) -> std::result::Result<divebell_shared::ocean::files::Fetch, divebell_shared::ocean::files::Fault> { <divebell_shared::ocean::files::FileObject>::fetch(a0, a1, a2) }
};

// divebell_shared::ocean::files::Gateways
const _: () = {
    use divebell_shared::ocean::files::Gateways as _;
    struct Implementor;
    impl divebell_shared::ocean::files::Gateways for Implementor {
        fn ipfs(self: &Self) -> std::option::Option<&url::Url> { loop {} }
        fn arweave(self: &Self) -> std::option::Option<&url::Url> { loop {} }
        fn rpc_urls(self: &Self, chain_id: u64) -> std::option::Option<std::vec::Vec<divebell_shared::Secret>> { loop {} }
    }
    fn object(_: &dyn divebell_shared::ocean::files::Gateways) {}
    fn call_ipfs<'this>(a0: &'this Implementor) -> std::option::Option<&'this url::Url> { <Implementor as divebell_shared::ocean::files::Gateways>::ipfs(a0) }
    fn call_arweave<'this>(a0: &'this Implementor) -> std::option::Option<&'this url::Url> { <Implementor as divebell_shared::ocean::files::Gateways>::arweave(a0) }
    fn call_rpc_urls<'this>(a0: &'this Implementor, a1: u64) -> std::option::Option<std::vec::Vec<divebell_shared::Secret>> { <Implementor as divebell_shared::ocean::files::Gateways>::rpc_urls(a0, a1) }
};

// divebell_shared::ocean::files::HttpFetch
const _: () = {
    use divebell_shared::ocean::files::HttpFetch as _;
    fn build(_url: divebell_shared::Secret, _headers: std::vec::Vec<(std::string::String, divebell_shared::Secret)>, _body: std::option::Option<divebell_shared::Secret>, _operators_host: bool) -> divebell_shared::ocean::files::HttpFetch { divebell_shared::ocean::files::HttpFetch { url: _url, headers: _headers, body: _body, operators_host: _operators_host } }
    fn call_get(a0: divebell_shared::Secret) -> divebell_shared::ocean::files::HttpFetch { <divebell_shared::ocean::files::HttpFetch>::get(a0) }
};

// divebell_shared::ocean::files::MAX_FILES
const _: () = {
    use divebell_shared::ocean::files::MAX_FILES as _;
    const _: usize = divebell_shared::ocean::files::MAX_FILES;
};

// divebell_shared::ocean::files::open_list
const _: () = {
    use divebell_shared::ocean::files::open_list as _;
    fn call_open_list(a0: &divebell_shared::ocean::asset::Asset, a1: &divebell_shared::ocean::asset::Service, a2: &divebell_shared::crypto::Key, a3: bool) -> std::result::Result<std::vec::Vec<serde_json::Value>, divebell_shared::ocean::files::Fault> { divebell_shared::ocean::files::open_list(a0, a1, a2, a3) }
};

// divebell_shared::ocean::layout
const _: () = {
    use divebell_shared::ocean::layout as _;
};

// divebell_shared::ocean::layout::Algorithm
const _: () = {
    use divebell_shared::ocean::layout::Algorithm as _;
    fn build<'a>(_asset: std::option::Option<&'a divebell_shared::ocean::asset::Asset>, _container: &'a divebell_shared::ocean::container::Container, _files: std::vec::Vec<(divebell_shared::job::Source, std::option::Option<std::string::String>)>, _custom_data: serde_json::Value, _env: std::collections::BTreeMap<std::string::String, std::string::String>) -> divebell_shared::ocean::layout::Algorithm<'a> { divebell_shared::ocean::layout::Algorithm { asset: _asset, container: _container, files: _files, custom_data: _custom_data, env: _env } }
};

// divebell_shared::ocean::layout::Dataset
const _: () = {
    use divebell_shared::ocean::layout::Dataset as _;
    fn build<'a>(_asset: &'a divebell_shared::ocean::asset::Asset, _files: std::vec::Vec<divebell_shared::job::Source>, _userdata: &'a divebell_shared::ocean::parameters::Values) -> divebell_shared::ocean::layout::Dataset<'a> { divebell_shared::ocean::layout::Dataset { asset: _asset, files: _files, userdata: _userdata } }
};

// divebell_shared::ocean::layout::LOGS
const _: () = {
    use divebell_shared::ocean::layout::LOGS as _;
    const _: &str = divebell_shared::ocean::layout::LOGS;
    const _: () = assert!(matches!(divebell_shared::ocean::layout::LOGS.as_bytes(), b"logs"));
};

// divebell_shared::ocean::layout::OUTPUTS
const _: () = {
    use divebell_shared::ocean::layout::OUTPUTS as _;
    const _: &str = divebell_shared::ocean::layout::OUTPUTS;
    const _: () = assert!(matches!(divebell_shared::ocean::layout::OUTPUTS.as_bytes(), b"outputs"));
};

// divebell_shared::ocean::layout::task
const _: () = {
    use divebell_shared::ocean::layout::task as _;
    fn call_task(a0: std::vec::Vec<divebell_shared::ocean::layout::Dataset<'_>>, a1: divebell_shared::ocean::layout::Algorithm<'_>, a2: bool) -> divebell_shared::job::Task { divebell_shared::ocean::layout::task(a0, a1, a2) }
};

// divebell_shared::ocean::nonce
const _: () = {
    use divebell_shared::ocean::nonce as _;
};

// divebell_shared::ocean::nonce::InvalidNonce
const _: () = {
    use divebell_shared::ocean::nonce::InvalidNonce as _;
    fn build() -> divebell_shared::ocean::nonce::InvalidNonce { divebell_shared::ocean::nonce::InvalidNonce }
};

// divebell_shared::ocean::nonce::Nonce
const _: () = {
    use divebell_shared::ocean::nonce::Nonce as _;
    const _: divebell_shared::ocean::nonce::Nonce = <divebell_shared::ocean::nonce::Nonce>::FIRST;
    fn call_next(a0: divebell_shared::ocean::nonce::Nonce) -> divebell_shared::ocean::nonce::Nonce { <divebell_shared::ocean::nonce::Nonce>::next(a0) }
    fn call_to_json(a0: divebell_shared::ocean::nonce::Nonce) -> serde_json::Value { <divebell_shared::ocean::nonce::Nonce>::to_json(a0) }
};

// divebell_shared::ocean::order
const _: () = {
    use divebell_shared::ocean::order as _;
};

// divebell_shared::ocean::order::Fault
const _: () = {
    use divebell_shared::ocean::order::Fault as _;
    fn build_ForeignDatatoken() -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::ForeignDatatoken }
    fn build_Unknown(_0: divebell_shared::crypto::Hash) -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::Unknown(_0) }
    fn build_Reverted() -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::Reverted }
    fn build_NoFee(_0: divebell_shared::crypto::Hash) -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::NoFee(_0) }
    fn build_ForeignFee() -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::ForeignFee }
    fn build_NoOrder(_0: divebell_shared::crypto::Hash) -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::NoOrder(_0) }
    fn build_Expired(_0: u64) -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::Expired(_0) }
    fn build_OtherUser() -> divebell_shared::ocean::order::Fault { divebell_shared::ocean::order::Fault::OtherUser }
    fn each(value: divebell_shared::ocean::order::Fault) { use divebell_shared::ocean::order::Fault::*; match value { ForeignDatatoken { .. } | Unknown { .. } | Reverted { .. } | NoFee { .. } | ForeignFee { .. } | NoOrder { .. } | Expired { .. } | OtherUser { .. } => {} } }
};

// divebell_shared::ocean::order::Order
const _: () = {
    use divebell_shared::ocean::order::Order as _;
    fn build(_transaction: divebell_shared::crypto::Hash, _first: divebell_shared::crypto::Hash, _fee: divebell_shared::ocean::fee::Fee, _purpose: divebell_shared::ocean::fee::Purpose, _paid_at: divebell_shared::Timestamp) -> divebell_shared::ocean::order::Order { divebell_shared::ocean::order::Order { transaction: _transaction, first: _first, fee: _fee, purpose: _purpose, paid_at: _paid_at } }
    fn call_seconds_left<'this>(a0: &'this divebell_shared::ocean::order::Order, a1: divebell_shared::Timestamp) -> std::option::Option<u64> { <divebell_shared::ocean::order::Order>::seconds_left(a0, a1) }
};

// divebell_shared::ocean::order::check_start
const _: () = {
    use divebell_shared::ocean::order::check_start as _;
    fn call_check_start(a0: &divebell_shared::chain::Receipt, a1: &divebell_shared::ocean::asset::Service, a2: divebell_shared::crypto::Address, a3: divebell_shared::Timestamp) -> std::result::Result<(), divebell_shared::ocean::order::Fault> { divebell_shared::ocean::order::check_start(a0, a1, a2, a3) }
};

// divebell_shared::ocean::order::read_payment
const _: () = {
    use divebell_shared::ocean::order::read_payment as _;
    fn call_read_payment(a0: &divebell_shared::chain::Receipt, a1: &divebell_shared::ocean::asset::Service, a2: std::option::Option<divebell_shared::crypto::Address>) -> std::result::Result<divebell_shared::ocean::order::Order, divebell_shared::ocean::order::Fault> { divebell_shared::ocean::order::read_payment(a0, a1, a2) }
};

// divebell_shared::ocean::parameters
const _: () = {
    use divebell_shared::ocean::parameters as _;
};

// divebell_shared::ocean::parameters::Fault
const _: () = {
    use divebell_shared::ocean::parameters::Fault as _;
    fn build_Missing(_0: std::string::String) -> divebell_shared::ocean::parameters::Fault { divebell_shared::ocean::parameters::Fault::Missing(_0) }
    fn build_Wrong(_name: std::string::String, _expected: std::string::String) -> divebell_shared::ocean::parameters::Fault { divebell_shared::ocean::parameters::Fault::Wrong { name: _name, expected: _expected } }
    fn each(value: divebell_shared::ocean::parameters::Fault) { use divebell_shared::ocean::parameters::Fault::*; match value { Missing { .. } | Wrong { .. } => {} } }
};

// divebell_shared::ocean::parameters::Parameters
const _: () = {
    use divebell_shared::ocean::parameters::Parameters as _;
    fn call_from_ddo(a0: &serde_json::Value) -> divebell_shared::ocean::parameters::Parameters { <divebell_shared::ocean::parameters::Parameters>::from_ddo(a0) }
    fn call_resolve<'this>(a0: &'this divebell_shared::ocean::parameters::Parameters, a1: &divebell_shared::ocean::parameters::Values) -> std::result::Result<divebell_shared::ocean::parameters::Values, divebell_shared::ocean::parameters::Fault> { <divebell_shared::ocean::parameters::Parameters>::resolve(a0, a1) }
    fn call_preview<'this>(a0: &'this divebell_shared::ocean::parameters::Parameters, a1: &divebell_shared::ocean::parameters::Values) -> std::result::Result<divebell_shared::ocean::parameters::Values, divebell_shared::ocean::parameters::Fault> { <divebell_shared::ocean::parameters::Parameters>::preview(a0, a1) }
};

// divebell_shared::ocean::parameters::Values
const _: () = {
    use divebell_shared::ocean::parameters::Values as _;
    fn alias(value: divebell_shared::ocean::parameters::Values) -> serde_json::Map<std::string::String, serde_json::Value> { value }
};

// divebell_shared::ocean::peer
const _: () = {
    use divebell_shared::ocean::peer as _;
};

// divebell_shared::ocean::peer::PeerFile
const _: () = {
    use divebell_shared::ocean::peer::PeerFile as _;
    fn build(_service: divebell_shared::ocean::peer::PeerService, _index: usize, _order: divebell_shared::crypto::Hash, _userdata: divebell_shared::ocean::parameters::Values, _key: divebell_shared::Secret) -> divebell_shared::ocean::peer::PeerFile { divebell_shared::ocean::peer::PeerFile { service: _service, index: _index, order: _order, userdata: _userdata, key: _key } }
    fn call_download<'this>(a0: &'this divebell_shared::ocean::peer::PeerFile, a1: &divebell_shared::crypto::Key, a2: divebell_shared::ocean::nonce::Nonce) -> divebell_shared::ocean::files::HttpFetch { <divebell_shared::ocean::peer::PeerFile>::download(a0, a1, a2) }
};

// divebell_shared::ocean::peer::PeerService
const _: () = {
    use divebell_shared::ocean::peer::PeerService as _;
    fn call_new(a0: &str, a1: divebell_shared::ocean::asset::Did, a2: &str) -> std::option::Option<divebell_shared::ocean::peer::PeerService> { <divebell_shared::ocean::peer::PeerService>::new(a0, a1, a2) }
    fn call_initialize<'this>(a0: &'this divebell_shared::ocean::peer::PeerService, a1: divebell_shared::crypto::Address) -> divebell_shared::ocean::files::HttpFetch { <divebell_shared::ocean::peer::PeerService>::initialize(a0, a1) }
    fn call_fileinfo<'this>(a0: &'this divebell_shared::ocean::peer::PeerService, a1: bool) -> divebell_shared::ocean::files::HttpFetch { <divebell_shared::ocean::peer::PeerService>::fileinfo(a0, a1) }
    fn call_nonce<'this>(a0: &'this divebell_shared::ocean::peer::PeerService, a1: divebell_shared::crypto::Address) -> divebell_shared::ocean::files::HttpFetch { <divebell_shared::ocean::peer::PeerService>::nonce(a0, a1) }
};

// divebell_shared::ocean::peer::catalog_key
const _: () = {
    use divebell_shared::ocean::peer::catalog_key as _;
    fn call_catalog_key(a0: &divebell_shared::crypto::Key) -> divebell_shared::crypto::Key { divebell_shared::ocean::peer::catalog_key(a0) }
};

// divebell_shared::ocean::peer::node_id
const _: () = {
    use divebell_shared::ocean::peer::node_id as _;
    fn call_node_id(a0: &divebell_shared::crypto::Key) -> std::string::String { divebell_shared::ocean::peer::node_id(a0) }
};

// divebell_shared::ocean::token
const _: () = {
    use divebell_shared::ocean::token as _;
};

// divebell_shared::ocean::token::Claims
const _: () = {
    use divebell_shared::ocean::token::Claims as _;
    fn build(_exp: u64, _address: divebell_shared::crypto::Address, _id: std::string::String) -> divebell_shared::ocean::token::Claims { divebell_shared::ocean::token::Claims { exp: _exp, address: _address, id: _id } }
    fn call_new(a0: divebell_shared::crypto::Address, a1: divebell_shared::Timestamp, a2: divebell_shared::Timestamp) -> divebell_shared::ocean::token::Claims { <divebell_shared::ocean::token::Claims>::new(a0, a1, a2) }
    fn call_expires_at<'this>(a0: &'this divebell_shared::ocean::token::Claims) -> divebell_shared::Timestamp { <divebell_shared::ocean::token::Claims>::expires_at(a0) }
};

// divebell_shared::ocean::token::MAX_LIFE
const _: () = {
    use divebell_shared::ocean::token::MAX_LIFE as _;
    const _: std::time::Duration = divebell_shared::ocean::token::MAX_LIFE;
};

// divebell_shared::ocean::token::TokenError
const _: () = {
    use divebell_shared::ocean::token::TokenError as _;
    fn build_Invalid() -> divebell_shared::ocean::token::TokenError { divebell_shared::ocean::token::TokenError::Invalid }
    fn build_Expired() -> divebell_shared::ocean::token::TokenError { divebell_shared::ocean::token::TokenError::Expired }
    fn build_Deleted() -> divebell_shared::ocean::token::TokenError { divebell_shared::ocean::token::TokenError::Deleted }
    fn each(value: divebell_shared::ocean::token::TokenError) { use divebell_shared::ocean::token::TokenError::*; match value { Invalid { .. } | Expired { .. } | Deleted { .. } => {} } }
};

// divebell_shared::ocean::token::TokenKey
const _: () = {
    use divebell_shared::ocean::token::TokenKey as _;
    fn call_for_ocean(a0: &divebell_shared::crypto::Key) -> divebell_shared::ocean::token::TokenKey { <divebell_shared::ocean::token::TokenKey>::for_ocean(a0) }
    fn call_for_jobs(a0: &divebell_shared::crypto::Key) -> divebell_shared::ocean::token::TokenKey { <divebell_shared::ocean::token::TokenKey>::for_jobs(a0) }
    fn call_issue<'this>(a0: &'this divebell_shared::ocean::token::TokenKey, a1: &divebell_shared::ocean::token::Claims) -> std::result::Result<std::string::String, divebell_shared::ocean::token::TokenError> { <divebell_shared::ocean::token::TokenKey>::issue(a0, a1) }
    fn call_verify<'this>(a0: &'this divebell_shared::ocean::token::TokenKey, a1: &str, a2: divebell_shared::Timestamp) -> std::result::Result<divebell_shared::ocean::token::Claims, divebell_shared::ocean::token::TokenError> { <divebell_shared::ocean::token::TokenKey>::verify(a0, a1, a2) }
};

// divebell_shared::orchestrator
const _: () = {
    use divebell_shared::orchestrator as _;
};

// divebell_shared::orchestrator::Admitted
const _: () = {
    use divebell_shared::orchestrator::Admitted as _;
    fn build(_job: divebell_shared::job::Job, _version: u32, _repeat: bool) -> divebell_shared::orchestrator::Admitted { divebell_shared::orchestrator::Admitted { job: _job, version: _version, repeat: _repeat } }
};

// divebell_shared::orchestrator::BrokerConfig
const _: () = {
    use divebell_shared::orchestrator::BrokerConfig as _;
    fn build(_visibility: std::time::Duration, _max_receives: u32, _initial_delay: std::time::Duration, _subsequent_delay: std::time::Duration, _resend_after: std::time::Duration) -> divebell_shared::orchestrator::BrokerConfig { divebell_shared::orchestrator::BrokerConfig { visibility: _visibility, max_receives: _max_receives, initial_delay: _initial_delay, subsequent_delay: _subsequent_delay, resend_after: _resend_after } }
    fn call_nack_delay<'this>(a0: &'this divebell_shared::orchestrator::BrokerConfig, a1: u32) -> std::time::Duration { <divebell_shared::orchestrator::BrokerConfig>::nack_delay(a0, a1) }
};

// divebell_shared::orchestrator::Claim
const _: () = {
    use divebell_shared::orchestrator::Claim as _;
    fn build_Granted(_0: std::boxed::Box<divebell_shared::orchestrator::Lease>) -> divebell_shared::orchestrator::Claim { divebell_shared::orchestrator::Claim::Granted(_0) }
    fn build_Gone() -> divebell_shared::orchestrator::Claim { divebell_shared::orchestrator::Claim::Gone }
    fn build_NotBefore(_0: std::time::Duration) -> divebell_shared::orchestrator::Claim { divebell_shared::orchestrator::Claim::NotBefore(_0) }
    fn each(value: divebell_shared::orchestrator::Claim) { use divebell_shared::orchestrator::Claim::*; match value { Granted { .. } | Gone { .. } | NotBefore { .. } => {} } }
};

// divebell_shared::orchestrator::Config
const _: () = {
    use divebell_shared::orchestrator::Config as _;
    fn build(_broker: divebell_shared::orchestrator::BrokerConfig, _scheduler: divebell_shared::scheduler::Config, _lease: std::time::Duration, _environments: std::vec::Vec<divebell_shared::environment::Environment>, _queue_timeout_seconds: u64, _max_run_seconds: u64, _quota: u32, _empty_trust: divebell_shared::policy::EmptyTrust, _output_floor: divebell_shared::policy::OutputPolicy, _vault_limits: divebell_shared::vault::Limits) -> divebell_shared::orchestrator::Config { divebell_shared::orchestrator::Config { broker: _broker, scheduler: _scheduler, lease: _lease, environments: _environments, queue_timeout_seconds: _queue_timeout_seconds, max_run_seconds: _max_run_seconds, quota: _quota, empty_trust: _empty_trust, output_floor: _output_floor, vault_limits: _vault_limits } }
    fn call_from_vars(a0: &divebell_shared::settings::Vars) -> std::result::Result<divebell_shared::orchestrator::Config, divebell_shared::settings::Error> { <divebell_shared::orchestrator::Config>::from_vars(a0) }
    fn call_environment<'this>(a0: &'this divebell_shared::orchestrator::Config, a1: &str) -> std::option::Option<&'this divebell_shared::environment::Environment> { <divebell_shared::orchestrator::Config>::environment(a0, a1) }
    fn call_environment_or_default<'this>(a0: &'this divebell_shared::orchestrator::Config, a1: std::option::Option<&str>) -> std::option::Option<&'this divebell_shared::environment::Environment> { <divebell_shared::orchestrator::Config>::environment_or_default(a0, a1) }
    fn call_pools<'this>(a0: &'this divebell_shared::orchestrator::Config) -> std::collections::BTreeSet<std::string::String> { <divebell_shared::orchestrator::Config>::pools(a0) }
};

// divebell_shared::orchestrator::Dequeued
const _: () = {
    use divebell_shared::orchestrator::Dequeued as _;
    fn build_Granted(_0: divebell_shared::orchestrator::Handle) -> divebell_shared::orchestrator::Dequeued { divebell_shared::orchestrator::Dequeued::Granted(_0) }
    fn build_Dropped() -> divebell_shared::orchestrator::Dequeued { divebell_shared::orchestrator::Dequeued::Dropped }
    fn build_Later(_0: std::time::Duration) -> divebell_shared::orchestrator::Dequeued { divebell_shared::orchestrator::Dequeued::Later(_0) }
    fn build_Exhausted() -> divebell_shared::orchestrator::Dequeued { divebell_shared::orchestrator::Dequeued::Exhausted }
    fn each(value: divebell_shared::orchestrator::Dequeued) { use divebell_shared::orchestrator::Dequeued::*; match value { Granted { .. } | Dropped { .. } | Later { .. } | Exhausted { .. } => {} } }
};

// divebell_shared::orchestrator::Disposition
const _: () = {
    use divebell_shared::orchestrator::Disposition as _;
    fn build_Done() -> divebell_shared::orchestrator::Disposition { divebell_shared::orchestrator::Disposition::Done }
    fn build_Retry(_0: std::time::Duration) -> divebell_shared::orchestrator::Disposition { divebell_shared::orchestrator::Disposition::Retry(_0) }
    fn each(value: divebell_shared::orchestrator::Disposition) { use divebell_shared::orchestrator::Disposition::*; match value { Done { .. } | Retry { .. } => {} } }
};

// divebell_shared::orchestrator::Error
const _: () = {
    use divebell_shared::orchestrator::Error as _;
    fn build_Store(_0: divebell_shared::store::Error) -> divebell_shared::orchestrator::Error { divebell_shared::orchestrator::Error::Store(_0) }
    fn build_Queue(_0: divebell_shared::queue::Error) -> divebell_shared::orchestrator::Error { divebell_shared::orchestrator::Error::Queue(_0) }
    fn build_Blobs(_0: divebell_shared::blobs::Error) -> divebell_shared::orchestrator::Error { divebell_shared::orchestrator::Error::Blobs(_0) }
    fn build_Ipfs(_0: divebell_shared::ipfs::Error) -> divebell_shared::orchestrator::Error { divebell_shared::orchestrator::Error::Ipfs(_0) }
    fn build_Seal(_0: divebell_shared::crypto::SealError) -> divebell_shared::orchestrator::Error { divebell_shared::orchestrator::Error::Seal(_0) }
    fn build_Contended() -> divebell_shared::orchestrator::Error { divebell_shared::orchestrator::Error::Contended }
    fn each(value: divebell_shared::orchestrator::Error) { use divebell_shared::orchestrator::Error::*; match value { Store { .. } | Queue { .. } | Blobs { .. } | Ipfs { .. } | Seal { .. } | Contended { .. } => {} } }
};

// divebell_shared::orchestrator::Handle
const _: () = {
    use divebell_shared::orchestrator::Handle as _;
    fn field_job(value: divebell_shared::orchestrator::Handle) -> *const divebell_shared::job::JobId { &raw const value.job }
};

// divebell_shared::orchestrator::HandleError
const _: () = {
    use divebell_shared::orchestrator::HandleError as _;
    fn build_NotInflight() -> divebell_shared::orchestrator::HandleError { divebell_shared::orchestrator::HandleError::NotInflight }
    fn build_ReceiptHandleMismatch() -> divebell_shared::orchestrator::HandleError { divebell_shared::orchestrator::HandleError::ReceiptHandleMismatch }
    fn build_NackTimeoutReached() -> divebell_shared::orchestrator::HandleError { divebell_shared::orchestrator::HandleError::NackTimeoutReached }
    fn each(value: divebell_shared::orchestrator::HandleError) { use divebell_shared::orchestrator::HandleError::*; match value { NotInflight { .. } | ReceiptHandleMismatch { .. } | NackTimeoutReached { .. } => {} } }
};

// divebell_shared::orchestrator::Lease
const _: () = {
    use divebell_shared::orchestrator::Lease as _;
    fn call_job<'this>(a0: &'this divebell_shared::orchestrator::Lease) -> &'this divebell_shared::job::Job { <divebell_shared::orchestrator::Lease>::job(a0) }
    fn call_execution<'this>(a0: &'this divebell_shared::orchestrator::Lease) -> &'this divebell_shared::job::Execution { <divebell_shared::orchestrator::Lease>::execution(a0) }
    async fn call_task<'this>(a0: &'this divebell_shared::orchestrator::Lease) -> std::result::Result<divebell_shared::job::Task, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Lease>::task(a0).await }
    fn spawn_task<'this>(a0: &'this divebell_shared::orchestrator::Lease) { is_send(<divebell_shared::orchestrator::Lease>::task(a0)) }
    async fn call_check<'this>(a0: &'this mut divebell_shared::orchestrator::Lease) -> std::result::Result<divebell_shared::orchestrator::Standing, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Lease>::check(a0).await }
    fn spawn_check<'this>(a0: &'this mut divebell_shared::orchestrator::Lease) { is_send(<divebell_shared::orchestrator::Lease>::check(a0)) }
    async fn call_renew<'this>(a0: &'this mut divebell_shared::orchestrator::Lease) -> std::result::Result<divebell_shared::orchestrator::Standing, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Lease>::renew(a0).await }
    fn spawn_renew<'this>(a0: &'this mut divebell_shared::orchestrator::Lease) { is_send(<divebell_shared::orchestrator::Lease>::renew(a0)) }
    async fn call_enter<'this>(a0: &'this mut divebell_shared::orchestrator::Lease, a1: divebell_shared::job::Phase) -> std::result::Result<divebell_shared::orchestrator::Standing, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Lease>::enter(a0, a1).await }
    fn spawn_enter<'this>(a0: &'this mut divebell_shared::orchestrator::Lease, a1: divebell_shared::job::Phase) { is_send(<divebell_shared::orchestrator::Lease>::enter(a0, a1)) }
    async fn call_finish<'this>(a0: &'this mut divebell_shared::orchestrator::Lease, a1: &divebell_shared::job::Outcome) -> std::result::Result<bool, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Lease>::finish(a0, a1).await }
    fn spawn_finish<'this>(a0: &'this mut divebell_shared::orchestrator::Lease, a1: &divebell_shared::job::Outcome) { is_send(<divebell_shared::orchestrator::Lease>::finish(a0, a1)) }
};

// divebell_shared::orchestrator::LogPage
const _: () = {
    use divebell_shared::orchestrator::LogPage as _;
    fn build(_bytes: std::vec::Vec<u8>, _complete: bool) -> divebell_shared::orchestrator::LogPage { divebell_shared::orchestrator::LogPage { bytes: _bytes, complete: _complete } }
};

// divebell_shared::orchestrator::Offer
const _: () = {
    use divebell_shared::orchestrator::Offer as _;
    fn field_job(value: divebell_shared::orchestrator::Offer) -> *const divebell_shared::job::Job { &raw const value.job }
};

// divebell_shared::orchestrator::Orchestrator
const _: () = {
    use divebell_shared::orchestrator::Orchestrator as _;
    fn build(_store: divebell_shared::store::Store, _queue: std::sync::Arc<dyn divebell_shared::queue::Queue>, _blobs: std::sync::Arc<dyn divebell_shared::blobs::Blobs>, _clock: divebell_shared::Clock, _sealing: divebell_shared::crypto::SealingKey, _config: std::sync::Arc<divebell_shared::orchestrator::Config>) -> divebell_shared::orchestrator::Orchestrator { divebell_shared::orchestrator::Orchestrator { store: _store, queue: _queue, blobs: _blobs, clock: _clock, sealing: _sealing, config: _config } }
    async fn call_admit<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::orchestrator::Submission) -> std::result::Result<std::result::Result<divebell_shared::orchestrator::Admitted, divebell_shared::orchestrator::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::admit(a0, a1).await }
    fn spawn_admit<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::orchestrator::Submission) { is_send(<divebell_shared::orchestrator::Orchestrator>::admit(a0, a1)) }
    async fn call_reject<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::crypto::Address, a2: &str, a3: std::string::String) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::reject(a0, a1, a2, a3).await }
    fn spawn_reject<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::crypto::Address, a2: &str, a3: std::string::String) { is_send(<divebell_shared::orchestrator::Orchestrator>::reject(a0, a1, a2, a3)) }
    fn call_evaluation<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: std::string::String, a3: divebell_shared::store::Trigger, a4: i32, a5: divebell_shared::Timestamp) -> divebell_shared::store::Evaluation { <divebell_shared::orchestrator::Orchestrator>::evaluation(a0, a1, a2, a3, a4, a5) }
    async fn call_enqueue<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::store::Evaluation) -> std::result::Result<bool, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::enqueue(a0, a1).await }
    fn spawn_enqueue<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::store::Evaluation) { is_send(<divebell_shared::orchestrator::Orchestrator>::enqueue(a0, a1)) }
    async fn call_dequeue<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: &str) -> std::result::Result<divebell_shared::orchestrator::Dequeued, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::dequeue(a0, a1, a2).await }
    fn spawn_dequeue<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: &str) { is_send(<divebell_shared::orchestrator::Orchestrator>::dequeue(a0, a1, a2)) }
    async fn call_ack<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::orchestrator::Handle) -> std::result::Result<std::result::Result<(), divebell_shared::orchestrator::HandleError>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::ack(a0, a1).await }
    fn spawn_ack<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::orchestrator::Handle) { is_send(<divebell_shared::orchestrator::Orchestrator>::ack(a0, a1)) }
    async fn call_nack<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::orchestrator::Handle) -> std::result::Result<std::result::Result<std::time::Duration, divebell_shared::orchestrator::HandleError>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::nack(a0, a1).await }
    fn spawn_nack<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::orchestrator::Handle) { is_send(<divebell_shared::orchestrator::Orchestrator>::nack(a0, a1)) }
    async fn call_extend<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &mut divebell_shared::orchestrator::Handle) -> std::result::Result<std::result::Result<(), divebell_shared::orchestrator::HandleError>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::extend(a0, a1).await }
    fn spawn_extend<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &mut divebell_shared::orchestrator::Handle) { is_send(<divebell_shared::orchestrator::Orchestrator>::extend(a0, a1)) }
    async fn call_dispose<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::queue::Delivery, a2: divebell_shared::orchestrator::Disposition) { <divebell_shared::orchestrator::Orchestrator>::dispose(a0, a1, a2).await }
    fn spawn_dispose<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::queue::Delivery, a2: divebell_shared::orchestrator::Disposition) { is_send(<divebell_shared::orchestrator::Orchestrator>::dispose(a0, a1, a2)) }
    async fn call_consume<'this, F: std::future::Future<Output = divebell_shared::orchestrator::Disposition>>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &[divebell_shared::queue::QueueName], a2: &tokio_util::sync::CancellationToken, a3: impl std::ops::Fn(divebell_shared::queue::Delivery) -> F) { <divebell_shared::orchestrator::Orchestrator>::consume::<F>(a0, a1, a2, a3).await }
    async fn call_stop<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: std::option::Option<u32>, a3: &str) -> std::result::Result<std::result::Result<divebell_shared::job::Job, divebell_shared::orchestrator::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::stop(a0, a1, a2, a3).await }
    fn spawn_stop<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: std::option::Option<u32>, a3: &str) { is_send(<divebell_shared::orchestrator::Orchestrator>::stop(a0, a1, a2, a3)) }
    async fn call_rerun<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: std::option::Option<u32>) -> std::result::Result<std::result::Result<divebell_shared::job::Job, divebell_shared::orchestrator::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::rerun(a0, a1, a2).await }
    fn spawn_rerun<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: std::option::Option<u32>) { is_send(<divebell_shared::orchestrator::Orchestrator>::rerun(a0, a1, a2)) }
    async fn call_delete<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId) -> std::result::Result<std::result::Result<divebell_shared::job::Job, divebell_shared::orchestrator::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::delete(a0, a1).await }
    fn spawn_delete<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId) { is_send(<divebell_shared::orchestrator::Orchestrator>::delete(a0, a1)) }
    async fn call_handle_dead_letter<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::queue::Delivery) -> divebell_shared::orchestrator::Disposition { <divebell_shared::orchestrator::Orchestrator>::handle_dead_letter(a0, a1).await }
    fn spawn_handle_dead_letter<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::queue::Delivery) { is_send(<divebell_shared::orchestrator::Orchestrator>::handle_dead_letter(a0, a1)) }
    async fn call_redrive<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator) -> std::result::Result<divebell_shared::orchestrator::Redriven, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::redrive(a0).await }
    fn spawn_redrive<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator) { is_send(<divebell_shared::orchestrator::Orchestrator>::redrive(a0)) }
    async fn call_handle_evaluation<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::queue::Delivery) -> divebell_shared::orchestrator::Disposition { <divebell_shared::orchestrator::Orchestrator>::handle_evaluation(a0, a1).await }
    fn spawn_handle_evaluation<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::queue::Delivery) { is_send(<divebell_shared::orchestrator::Orchestrator>::handle_evaluation(a0, a1)) }
    async fn call_released<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job) -> std::result::Result<std::result::Result<std::vec::Vec<divebell_shared::orchestrator::Released>, std::string::String>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::released(a0, a1).await }
    fn spawn_released<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job) { is_send(<divebell_shared::orchestrator::Orchestrator>::released(a0, a1)) }
    async fn call_record_handover<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: divebell_shared::job::HandoverState) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::record_handover(a0, a1, a2).await }
    fn spawn_record_handover<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: divebell_shared::job::HandoverState) { is_send(<divebell_shared::orchestrator::Orchestrator>::record_handover(a0, a1, a2)) }
    async fn call_append_log<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: divebell_shared::store::LogStream, a4: u64, a5: std::vec::Vec<u8>) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::append_log(a0, a1, a2, a3, a4, a5).await }
    fn spawn_append_log<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: divebell_shared::store::LogStream, a4: u64, a5: std::vec::Vec<u8>) { is_send(<divebell_shared::orchestrator::Orchestrator>::append_log(a0, a1, a2, a3, a4, a5)) }
    async fn call_read_log<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution, a3: divebell_shared::store::LogStream, a4: u64) -> std::result::Result<divebell_shared::orchestrator::LogPage, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::read_log(a0, a1, a2, a3, a4).await }
    fn spawn_read_log<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution, a3: divebell_shared::store::LogStream, a4: u64) { is_send(<divebell_shared::orchestrator::Orchestrator>::read_log(a0, a1, a2, a3, a4)) }
    async fn call_offer<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: &str) -> std::result::Result<std::option::Option<divebell_shared::orchestrator::Offer>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::offer(a0, a1, a2, a3).await }
    fn spawn_offer<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: &str) { is_send(<divebell_shared::orchestrator::Orchestrator>::offer(a0, a1, a2, a3)) }
    async fn call_claim<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::orchestrator::Offer, a2: &str) -> std::result::Result<divebell_shared::orchestrator::Claim, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::claim(a0, a1, a2).await }
    fn spawn_claim<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::orchestrator::Offer, a2: &str) { is_send(<divebell_shared::orchestrator::Orchestrator>::claim(a0, a1, a2)) }
    async fn call_decline<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::orchestrator::Offer) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::decline(a0, a1).await }
    fn spawn_decline<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::orchestrator::Offer) { is_send(<divebell_shared::orchestrator::Orchestrator>::decline(a0, a1)) }
    async fn call_check_terms<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: std::option::Option<divebell_shared::crypto::Address>, a2: &[divebell_shared::policy::Dataset]) -> std::result::Result<std::result::Result<(), divebell_shared::orchestrator::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::check_terms(a0, a1, a2).await }
    fn spawn_check_terms<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: std::option::Option<divebell_shared::crypto::Address>, a2: &[divebell_shared::policy::Dataset]) { is_send(<divebell_shared::orchestrator::Orchestrator>::check_terms(a0, a1, a2)) }
    async fn call_reviews<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::crypto::Address, a2: std::option::Option<&str>, a3: usize) -> std::result::Result<divebell_shared::store::Page<divebell_shared::job::Job>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::reviews(a0, a1, a2, a3).await }
    fn spawn_reviews<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::crypto::Address, a2: std::option::Option<&str>, a3: usize) { is_send(<divebell_shared::orchestrator::Orchestrator>::reviews(a0, a1, a2, a3)) }
    async fn call_under_review<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::crypto::Address) -> std::result::Result<std::option::Option<divebell_shared::job::Job>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::under_review(a0, a1, a2).await }
    fn spawn_under_review<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::crypto::Address) { is_send(<divebell_shared::orchestrator::Orchestrator>::under_review(a0, a1, a2)) }
    async fn call_files_for_review<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution, a3: std::ops::Range<usize>) -> std::result::Result<std::vec::Vec<divebell_shared::job::ResultFile>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::files_for_review(a0, a1, a2, a3).await }
    fn spawn_files_for_review<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution, a3: std::ops::Range<usize>) { is_send(<divebell_shared::orchestrator::Orchestrator>::files_for_review(a0, a1, a2, a3)) }
    async fn call_review<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: u32, a3: divebell_shared::crypto::Address, a4: std::option::Option<&str>) -> std::result::Result<std::result::Result<divebell_shared::job::Job, divebell_shared::orchestrator::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::review(a0, a1, a2, a3, a4).await }
    fn spawn_review<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: u32, a3: divebell_shared::crypto::Address, a4: std::option::Option<&str>) { is_send(<divebell_shared::orchestrator::Orchestrator>::review(a0, a1, a2, a3, a4)) }
    async fn call_save_result<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: usize, a4: &divebell_shared::job::ResultFile, a5: &std::path::Path) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::save_result(a0, a1, a2, a3, a4, a5).await }
    fn spawn_save_result<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: usize, a4: &divebell_shared::job::ResultFile, a5: &std::path::Path) { is_send(<divebell_shared::orchestrator::Orchestrator>::save_result(a0, a1, a2, a3, a4, a5)) }
    async fn call_abort_stray_uploads<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: &[divebell_shared::job::ResultFile]) { <divebell_shared::orchestrator::Orchestrator>::abort_stray_uploads(a0, a1, a2, a3).await }
    fn spawn_abort_stray_uploads<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: &[divebell_shared::job::ResultFile]) { is_send(<divebell_shared::orchestrator::Orchestrator>::abort_stray_uploads(a0, a1, a2, a3)) }
    async fn call_save_manifest<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: &[divebell_shared::job::ResultFile]) -> std::result::Result<divebell_shared::job::Manifest, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::save_manifest(a0, a1, a2, a3).await }
    fn spawn_save_manifest<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: &[divebell_shared::job::ResultFile]) { is_send(<divebell_shared::orchestrator::Orchestrator>::save_manifest(a0, a1, a2, a3)) }
    async fn call_discard_results<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::discard_results(a0, a1, a2).await }
    fn spawn_discard_results<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId) { is_send(<divebell_shared::orchestrator::Orchestrator>::discard_results(a0, a1, a2)) }
    async fn call_result_files<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution) -> std::result::Result<std::vec::Vec<divebell_shared::job::ResultFile>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::result_files(a0, a1, a2).await }
    fn spawn_result_files<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution) { is_send(<divebell_shared::orchestrator::Orchestrator>::result_files(a0, a1, a2)) }
    async fn call_result_files_in<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution, a3: std::ops::Range<usize>) -> std::result::Result<std::vec::Vec<divebell_shared::job::ResultFile>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::result_files_in(a0, a1, a2, a3).await }
    fn spawn_result_files_in<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Job, a2: &divebell_shared::job::Execution, a3: std::ops::Range<usize>) { is_send(<divebell_shared::orchestrator::Orchestrator>::result_files_in(a0, a1, a2, a3)) }
    async fn call_open_result<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Execution, a2: usize, a3: &divebell_shared::job::ResultFile, a4: std::option::Option<std::ops::Range<u64>>) -> std::result::Result<divebell_shared::blobs::ByteStream, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::open_result(a0, a1, a2, a3, a4).await }
    fn spawn_open_result<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Execution, a2: usize, a3: &divebell_shared::job::ResultFile, a4: std::option::Option<std::ops::Range<u64>>) { is_send(<divebell_shared::orchestrator::Orchestrator>::open_result(a0, a1, a2, a3, a4)) }
    async fn call_result_url<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Execution, a2: usize, a3: &str) -> std::result::Result<std::option::Option<std::string::String>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::result_url(a0, a1, a2, a3).await }
    fn spawn_result_url<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Execution, a2: usize, a3: &str) { is_send(<divebell_shared::orchestrator::Orchestrator>::result_url(a0, a1, a2, a3)) }
    async fn call_sweep<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator) -> std::result::Result<usize, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::sweep(a0).await }
    fn spawn_sweep<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator) { is_send(<divebell_shared::orchestrator::Orchestrator>::sweep(a0)) }
    async fn call_refill<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator) -> std::result::Result<usize, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::refill(a0).await }
    fn spawn_refill<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator) { is_send(<divebell_shared::orchestrator::Orchestrator>::refill(a0)) }
    fn call_seal_evidence<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId, a3: &divebell_shared::receipt::Evidence) -> std::result::Result<divebell_shared::crypto::Sealed<divebell_shared::receipt::Evidence>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::seal_evidence(a0, a1, a2, a3) }
    fn call_evidence<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator, a1: &divebell_shared::job::Execution) -> std::result::Result<std::option::Option<divebell_shared::receipt::Evidence>, divebell_shared::orchestrator::Error> { <divebell_shared::orchestrator::Orchestrator>::evidence(a0, a1) }
    fn call_vaults<'this>(a0: &'this divebell_shared::orchestrator::Orchestrator) -> divebell_shared::vault::Vaults { <divebell_shared::orchestrator::Orchestrator>::vaults(a0) }
};

// divebell_shared::orchestrator::Purchase
const _: () = {
    use divebell_shared::orchestrator::Purchase as _;
    fn build(_terms: divebell_shared::job::OceanTerms, _restart: std::option::Option<divebell_shared::job::JobId>) -> divebell_shared::orchestrator::Purchase { divebell_shared::orchestrator::Purchase { terms: _terms, restart: _restart } }
};

// divebell_shared::orchestrator::Redriven
const _: () = {
    use divebell_shared::orchestrator::Redriven as _;
    fn build(_redriven: u32, _dropped: std::vec::Vec<std::string::String>, _more: bool) -> divebell_shared::orchestrator::Redriven { divebell_shared::orchestrator::Redriven { redriven: _redriven, dropped: _dropped, more: _more } }
};

// divebell_shared::orchestrator::Refusal
const _: () = {
    use divebell_shared::orchestrator::Refusal as _;
    fn build_NoSuchEnvironment(_0: std::string::String) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::NoSuchEnvironment(_0) }
    fn build_Denied(_index: usize, _denial: divebell_shared::policy::Denial) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::Denied { index: _index, denial: _denial } }
    fn build_NoNetwork(_0: std::string::String) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::NoNetwork(_0) }
    fn build_RunTooLong(_0: u64) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::RunTooLong(_0) }
    fn build_QuotaFull(_0: u32) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::QuotaFull(_0) }
    fn build_AgreementBusy() -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::AgreementBusy }
    fn build_RequestIdReused() -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::RequestIdReused }
    fn build_Unchanged(_0: divebell_shared::job::JobId) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::Unchanged(_0) }
    fn build_NoSuchJob() -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::NoSuchJob }
    fn build_WrongState(_0: divebell_shared::job::JobState) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::WrongState(_0) }
    fn build_WrongVersion(_0: u32) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::WrongVersion(_0) }
    fn build_SingleUse() -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::SingleUse }
    fn build_Gone() -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::Gone }
    fn build_Unoverseeable(_0: std::string::String) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::Unoverseeable(_0) }
    fn build_JobBudget(_0: u64) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::JobBudget(_0) }
    fn build_ByteBudget(_0: u64) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::ByteBudget(_0) }
    fn build_NotInReview() -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::NotInReview }
    fn build_Vault(_0: divebell_shared::vault::Refusal) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::Vault(_0) }
    fn build_ByVaultOwner(_vault: divebell_shared::vault::VaultName, _why: std::string::String) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::ByVaultOwner { vault: _vault, why: _why } }
    fn build_NoEvents(_0: divebell_shared::vault::VaultName) -> divebell_shared::orchestrator::Refusal { divebell_shared::orchestrator::Refusal::NoEvents(_0) }
    fn each(value: divebell_shared::orchestrator::Refusal) { use divebell_shared::orchestrator::Refusal::*; match value { NoSuchEnvironment { .. } | Denied { .. } | NoNetwork { .. } | RunTooLong { .. } | QuotaFull { .. } | AgreementBusy { .. } | RequestIdReused { .. } | Unchanged { .. } | NoSuchJob { .. } | WrongState { .. } | WrongVersion { .. } | SingleUse { .. } | Gone { .. } | Unoverseeable { .. } | JobBudget { .. } | ByteBudget { .. } | NotInReview { .. } | Vault { .. } | ByVaultOwner { .. } | NoEvents { .. } => {} } }
};

// divebell_shared::orchestrator::Released
const _: () = {
    use divebell_shared::orchestrator::Released as _;
    fn build(_partition: u32, _file: divebell_shared::job::ResultFile, _key: std::string::String) -> divebell_shared::orchestrator::Released { divebell_shared::orchestrator::Released { partition: _partition, file: _file, key: _key } }
};

// divebell_shared::orchestrator::Standing
const _: () = {
    use divebell_shared::orchestrator::Standing as _;
    fn build_Held() -> divebell_shared::orchestrator::Standing { divebell_shared::orchestrator::Standing::Held }
    fn build_Stop(_0: std::string::String) -> divebell_shared::orchestrator::Standing { divebell_shared::orchestrator::Standing::Stop(_0) }
    fn build_Lost() -> divebell_shared::orchestrator::Standing { divebell_shared::orchestrator::Standing::Lost }
    fn each(value: divebell_shared::orchestrator::Standing) { use divebell_shared::orchestrator::Standing::*; match value { Held { .. } | Stop { .. } | Lost { .. } => {} } }
};

// divebell_shared::orchestrator::Submission
const _: () = {
    use divebell_shared::orchestrator::Submission as _;
    fn build(_owner: divebell_shared::crypto::Address, _spec: divebell_shared::job::JobSpec, _request_id: std::option::Option<std::string::String>, _force: bool, _datasets: std::vec::Vec<divebell_shared::policy::Dataset>, _algorithm: divebell_shared::policy::Algorithm, _purchase: std::option::Option<divebell_shared::orchestrator::Purchase>, _is_public: bool) -> divebell_shared::orchestrator::Submission { divebell_shared::orchestrator::Submission { owner: _owner, spec: _spec, request_id: _request_id, force: _force, datasets: _datasets, algorithm: _algorithm, purchase: _purchase, is_public: _is_public } }
    fn call_new(a0: divebell_shared::crypto::Address, a1: divebell_shared::job::JobSpec) -> divebell_shared::orchestrator::Submission { <divebell_shared::orchestrator::Submission>::new(a0, a1) }
};

// divebell_shared::origin
const _: () = {
    use divebell_shared::origin as _;
};

// divebell_shared::origin::Error
const _: () = {
    use divebell_shared::origin::Error as _;
    fn build_Blocked() -> divebell_shared::origin::Error { divebell_shared::origin::Error::Blocked }
    fn build_BadUrl() -> divebell_shared::origin::Error { divebell_shared::origin::Error::BadUrl }
    fn build_Unreachable() -> divebell_shared::origin::Error { divebell_shared::origin::Error::Unreachable }
    fn build_TimedOut(_0: u64) -> divebell_shared::origin::Error { divebell_shared::origin::Error::TimedOut(_0) }
    fn build_TooManyRedirects() -> divebell_shared::origin::Error { divebell_shared::origin::Error::TooManyRedirects }
    fn build_Status(_0: u16) -> divebell_shared::origin::Error { divebell_shared::origin::Error::Status(_0) }
    fn build_Interrupted() -> divebell_shared::origin::Error { divebell_shared::origin::Error::Interrupted }
    fn build_TooLarge(_0: usize) -> divebell_shared::origin::Error { divebell_shared::origin::Error::TooLarge(_0) }
    fn build_Malformed() -> divebell_shared::origin::Error { divebell_shared::origin::Error::Malformed }
    fn build_Reverted() -> divebell_shared::origin::Error { divebell_shared::origin::Error::Reverted }
    fn build_NotInVault() -> divebell_shared::origin::Error { divebell_shared::origin::Error::NotInVault }
    fn each(value: divebell_shared::origin::Error) { use divebell_shared::origin::Error::*; match value { Blocked { .. } | BadUrl { .. } | Unreachable { .. } | TimedOut { .. } | TooManyRedirects { .. } | Status { .. } | Interrupted { .. } | TooLarge { .. } | Malformed { .. } | Reverted { .. } | NotInVault { .. } => {} } }
    fn call_is_transient<'this>(a0: &'this divebell_shared::origin::Error) -> bool { <divebell_shared::origin::Error>::is_transient(a0) }
};

// divebell_shared::origin::Guard
const _: () = {
    use divebell_shared::origin::Guard as _;
    fn build(_allow_non_public: bool, _allowed: std::vec::Vec<ipnet::IpNet>) -> divebell_shared::origin::Guard { divebell_shared::origin::Guard { allow_non_public: _allow_non_public, allowed: _allowed } }
    fn call_non_public_v4() -> impl std::iter::Iterator<Item = ipnet::IpNet> { <divebell_shared::origin::Guard>::non_public_v4() }
    fn call_serves_credentials(a0: std::net::IpAddr) -> bool { <divebell_shared::origin::Guard>::serves_credentials(a0) }
};

// divebell_shared::origin::LazyClient
const _: () = {
    use divebell_shared::origin::LazyClient as _;
    const fn call_new() -> divebell_shared::origin::LazyClient { <divebell_shared::origin::LazyClient>::new() }
    fn call_trusted<'this>(a0: &'this divebell_shared::origin::LazyClient) -> std::result::Result<&'this reqwest::Client, std::string::String> { <divebell_shared::origin::LazyClient>::trusted(a0) }
};

// divebell_shared::origin::Opened
const _: () = {
    use divebell_shared::origin::Opened as _;
    fn build(_status: http::StatusCode, _headers: http::HeaderMap, _body: divebell_shared::blobs::ByteStream) -> divebell_shared::origin::Opened { divebell_shared::origin::Opened { status: _status, headers: _headers, body: _body } }
    fn call_header<'this>(a0: &'this divebell_shared::origin::Opened, a1: http::HeaderName) -> std::option::Option<&'this str> { <divebell_shared::origin::Opened>::header(a0, a1) }
    fn call_media_type<'this>(a0: &'this divebell_shared::origin::Opened) -> std::option::Option<&'this str> { <divebell_shared::origin::Opened>::media_type(a0) }
    fn call_length<'this>(a0: &'this divebell_shared::origin::Opened) -> std::option::Option<u64> { <divebell_shared::origin::Opened>::length(a0) }
};

// divebell_shared::origin::Origins
const _: () = {
    use divebell_shared::origin::Origins as _;
    async fn call_open_peer<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::peer::PeerFile) -> std::result::Result<divebell_shared::origin::Opened, divebell_shared::origin::Error> { <divebell_shared::origin::Origins>::open_peer(a0, a1).await }
    fn spawn_open_peer<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::peer::PeerFile) { is_send(<divebell_shared::origin::Origins>::open_peer(a0, a1)) }
    fn call_with_vaults(a0: divebell_shared::origin::Origins, a1: divebell_shared::vault::Vaults) -> divebell_shared::origin::Origins { <divebell_shared::origin::Origins>::with_vaults(a0, a1) }
    fn call_new(a0: divebell_shared::origin::Guard, a1: std::time::Duration) -> divebell_shared::origin::Origins { <divebell_shared::origin::Origins>::new(a0, a1) }
    fn call_from_vars(a0: &divebell_shared::settings::Vars) -> std::result::Result<divebell_shared::origin::Origins, divebell_shared::settings::Error> { <divebell_shared::origin::Origins>::from_vars(a0) }
    async fn call_open<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::files::Fetch, a2: std::option::Option<&http::HeaderValue>) -> std::result::Result<divebell_shared::origin::Opened, divebell_shared::origin::Error> { <divebell_shared::origin::Origins>::open(a0, a1, a2).await }
    fn spawn_open<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::files::Fetch, a2: std::option::Option<&http::HeaderValue>) { is_send(<divebell_shared::origin::Origins>::open(a0, a1, a2)) }
    async fn call_open_http<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::files::HttpFetch, a2: std::option::Option<&http::HeaderValue>) -> std::result::Result<divebell_shared::origin::Opened, divebell_shared::origin::Error> { <divebell_shared::origin::Origins>::open_http(a0, a1, a2).await }
    fn spawn_open_http<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::files::HttpFetch, a2: std::option::Option<&http::HeaderValue>) { is_send(<divebell_shared::origin::Origins>::open_http(a0, a1, a2)) }
    async fn call_json<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::files::HttpFetch) -> std::result::Result<serde_json::Value, divebell_shared::origin::Error> { <divebell_shared::origin::Origins>::json(a0, a1).await }
    fn spawn_json<'this>(a0: &'this divebell_shared::origin::Origins, a1: &divebell_shared::ocean::files::HttpFetch) { is_send(<divebell_shared::origin::Origins>::json(a0, a1)) }
    fn call_timeout<'this>(a0: &'this divebell_shared::origin::Origins) -> std::time::Duration { <divebell_shared::origin::Origins>::timeout(a0) }
};

// divebell_shared::origin::read_limited
const _: () = {
    use divebell_shared::origin::read_limited as _;
    async fn call_read_limited<E>(a0: impl futures::Stream<Item = std::result::Result<bytes::Bytes, E>>, a1: usize) -> std::result::Result<std::vec::Vec<u8>, divebell_shared::origin::Error> { divebell_shared::origin::read_limited::<E>(a0, a1).await }
};

// divebell_shared::policy
const _: () = {
    use divebell_shared::policy as _;
};

// divebell_shared::policy::Algorithm
const _: () = {
    use divebell_shared::policy::Algorithm as _;
    fn build_Raw() -> divebell_shared::policy::Algorithm { divebell_shared::policy::Algorithm::Raw }
    fn build_Published(_0: divebell_shared::policy::PublishedAlgorithm) -> divebell_shared::policy::Algorithm { divebell_shared::policy::Algorithm::Published(_0) }
    fn build_Pinned(_0: std::string::String) -> divebell_shared::policy::Algorithm { divebell_shared::policy::Algorithm::Pinned(_0) }
    fn each(value: divebell_shared::policy::Algorithm) { use divebell_shared::policy::Algorithm::*; match value { Raw { .. } | Published { .. } | Pinned { .. } => {} } }
};

// divebell_shared::policy::Budget
const _: () = {
    use divebell_shared::policy::Budget as _;
    fn build(_jobs: std::option::Option<u64>, _bytes: std::option::Option<u64>) -> divebell_shared::policy::Budget { divebell_shared::policy::Budget { jobs: _jobs, bytes: _bytes } }
};

// divebell_shared::policy::CopyCheck
const _: () = {
    use divebell_shared::policy::CopyCheck as _;
    fn build(_run_bytes: u32) -> divebell_shared::policy::CopyCheck { divebell_shared::policy::CopyCheck { run_bytes: _run_bytes } }
};

// divebell_shared::policy::Credentials
const _: () = {
    use divebell_shared::policy::Credentials as _;
    fn call_from_ddo(a0: &serde_json::Value) -> std::option::Option<divebell_shared::policy::Credentials> { <divebell_shared::policy::Credentials>::from_ddo(a0) }
    fn call_admit<'this>(a0: &'this divebell_shared::policy::Credentials, a1: divebell_shared::crypto::Address) -> std::result::Result<(), divebell_shared::policy::Denial> { <divebell_shared::policy::Credentials>::admit(a0, a1) }
};

// divebell_shared::policy::Dataset
const _: () = {
    use divebell_shared::policy::Dataset as _;
    fn build(_credentials: divebell_shared::policy::Credentials, _trust: divebell_shared::policy::Trust, _allow_network: bool, _private: std::option::Option<divebell_shared::policy::Private>) -> divebell_shared::policy::Dataset { divebell_shared::policy::Dataset { credentials: _credentials, trust: _trust, allow_network: _allow_network, private: _private } }
};

// divebell_shared::policy::Denial
const _: () = {
    use divebell_shared::policy::Denial as _;
    fn build_NotAllowed() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::NotAllowed }
    fn build_Denied() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::Denied }
    fn build_RawAlgorithm() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::RawAlgorithm }
    fn build_UntrustedPublisher() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::UntrustedPublisher }
    fn build_UntrustedAlgorithm() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::UntrustedAlgorithm }
    fn build_MalformedTrustList() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::MalformedTrustList }
    fn build_FilesChanged() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::FilesChanged }
    fn build_ContainerChanged() -> divebell_shared::policy::Denial { divebell_shared::policy::Denial::ContainerChanged }
    fn each(value: divebell_shared::policy::Denial) { use divebell_shared::policy::Denial::*; match value { NotAllowed { .. } | Denied { .. } | RawAlgorithm { .. } | UntrustedPublisher { .. } | UntrustedAlgorithm { .. } | MalformedTrustList { .. } | FilesChanged { .. } | ContainerChanged { .. } => {} } }
};

// divebell_shared::policy::EmptyTrust
const _: () = {
    use divebell_shared::policy::EmptyTrust as _;
    fn build_AllowsNone() -> divebell_shared::policy::EmptyTrust { divebell_shared::policy::EmptyTrust::AllowsNone }
    fn build_AllowsAll() -> divebell_shared::policy::EmptyTrust { divebell_shared::policy::EmptyTrust::AllowsAll }
    fn each(value: divebell_shared::policy::EmptyTrust) { use divebell_shared::policy::EmptyTrust::*; match value { AllowsNone { .. } | AllowsAll { .. } => {} } }
};

// divebell_shared::policy::Filter
const _: () = {
    use divebell_shared::policy::Filter as _;
    fn build(_image: std::string::String, _command: std::vec::Vec<std::string::String>) -> divebell_shared::policy::Filter { divebell_shared::policy::Filter { image: _image, command: _command } }
};

// divebell_shared::policy::Logs
const _: () = {
    use divebell_shared::policy::Logs as _;
    fn build_Release() -> divebell_shared::policy::Logs { divebell_shared::policy::Logs::Release }
    fn build_Withhold() -> divebell_shared::policy::Logs { divebell_shared::policy::Logs::Withhold }
    fn each(value: divebell_shared::policy::Logs) { use divebell_shared::policy::Logs::*; match value { Release { .. } | Withhold { .. } => {} } }
};

// divebell_shared::policy::OutputPolicy
const _: () = {
    use divebell_shared::policy::OutputPolicy as _;
    fn build(_max_bytes: std::option::Option<u64>, _max_files: std::option::Option<u64>, _file_types: std::option::Option<std::collections::BTreeSet<std::string::String>>, _logs: divebell_shared::policy::Logs, _copy_check: std::option::Option<divebell_shared::policy::CopyCheck>, _filters: std::vec::Vec<divebell_shared::policy::Filter>, _review: std::option::Option<divebell_shared::policy::Review>, _previewers: std::vec::Vec<std::string::String>, _budget: divebell_shared::policy::Budget) -> divebell_shared::policy::OutputPolicy { divebell_shared::policy::OutputPolicy { max_bytes: _max_bytes, max_files: _max_files, file_types: _file_types, logs: _logs, copy_check: _copy_check, filters: _filters, review: _review, previewers: _previewers, budget: _budget } }
    fn call_from_json(a0: &serde_json::Value) -> std::result::Result<divebell_shared::policy::OutputPolicy, std::string::String> { <divebell_shared::policy::OutputPolicy>::from_json(a0) }
    fn call_strictest(a0: divebell_shared::policy::OutputPolicy, a1: &divebell_shared::policy::OutputPolicy) -> divebell_shared::policy::OutputPolicy { <divebell_shared::policy::OutputPolicy>::strictest(a0, a1) }
    fn call_screens<'this>(a0: &'this divebell_shared::policy::OutputPolicy) -> bool { <divebell_shared::policy::OutputPolicy>::screens(a0) }
    fn call_lets_logs_stream<'this>(a0: &'this divebell_shared::policy::OutputPolicy) -> bool { <divebell_shared::policy::OutputPolicy>::lets_logs_stream(a0) }
    fn call_excess<'this>(a0: &'this divebell_shared::policy::OutputPolicy, a1: divebell_shared::policy::Tally) -> std::option::Option<std::string::String> { <divebell_shared::policy::OutputPolicy>::excess(a0, a1) }
    fn call_objection_to<'this>(a0: &'this divebell_shared::policy::OutputPolicy, a1: &str) -> std::option::Option<std::string::String> { <divebell_shared::policy::OutputPolicy>::objection_to(a0, a1) }
};

// divebell_shared::policy::Private
const _: () = {
    use divebell_shared::policy::Private as _;
    fn build(_name: std::string::String, _owner: divebell_shared::crypto::Address, _output: divebell_shared::policy::OutputPolicy) -> divebell_shared::policy::Private { divebell_shared::policy::Private { name: _name, owner: _owner, output: _output } }
};

// divebell_shared::policy::PublishedAlgorithm
const _: () = {
    use divebell_shared::policy::PublishedAlgorithm as _;
    fn build(_did: std::string::String, _publisher: std::option::Option<divebell_shared::crypto::Address>, _files_checksum: std::string::String, _container_checksum: std::string::String) -> divebell_shared::policy::PublishedAlgorithm { divebell_shared::policy::PublishedAlgorithm { did: _did, publisher: _publisher, files_checksum: _files_checksum, container_checksum: _container_checksum } }
};

// divebell_shared::policy::Review
const _: () = {
    use divebell_shared::policy::Review as _;
    fn build(_deadline_seconds: u64) -> divebell_shared::policy::Review { divebell_shared::policy::Review { deadline_seconds: _deadline_seconds } }
};

// divebell_shared::policy::Tally
const _: () = {
    use divebell_shared::policy::Tally as _;
    fn build(_files: u64, _bytes: u64) -> divebell_shared::policy::Tally { divebell_shared::policy::Tally { files: _files, bytes: _bytes } }
    fn call_plus(a0: divebell_shared::policy::Tally, a1: divebell_shared::policy::Tally) -> divebell_shared::policy::Tally { <divebell_shared::policy::Tally>::plus(a0, a1) }
};

// divebell_shared::policy::Trust
const _: () = {
    use divebell_shared::policy::Trust as _;
    fn call_everything() -> divebell_shared::policy::Trust { <divebell_shared::policy::Trust>::everything() }
    fn call_admit<'this>(a0: &'this divebell_shared::policy::Trust, a1: &divebell_shared::policy::Algorithm, a2: divebell_shared::policy::EmptyTrust) -> std::result::Result<(), divebell_shared::policy::Denial> { <divebell_shared::policy::Trust>::admit(a0, a1, a2) }
};

// divebell_shared::policy::algorithm_digest
const _: () = {
    use divebell_shared::policy::algorithm_digest as _;
    fn call_algorithm_digest(a0: &divebell_shared::job::Task) -> std::result::Result<std::string::String, std::string::String> { divebell_shared::policy::algorithm_digest(a0) }
};

// divebell_shared::queue
const _: () = {
    use divebell_shared::queue as _;
};

// divebell_shared::queue::Delivery
const _: () = {
    use divebell_shared::queue::Delivery as _;
    fn build(_queue: divebell_shared::queue::QueueName, _body: std::string::String, _receipt: std::string::String, _receives: u32) -> divebell_shared::queue::Delivery { divebell_shared::queue::Delivery { queue: _queue, body: _body, receipt: _receipt, receives: _receives } }
};

// divebell_shared::queue::Depth
const _: () = {
    use divebell_shared::queue::Depth as _;
    fn build(_ready: u64, _inflight: u64, _waiting: u64) -> divebell_shared::queue::Depth { divebell_shared::queue::Depth { ready: _ready, inflight: _inflight, waiting: _waiting } }
};

// divebell_shared::queue::Error
const _: () = {
    use divebell_shared::queue::Error as _;
    fn build(_queue: divebell_shared::queue::QueueName, _cause: std::string::String) -> divebell_shared::queue::Error { divebell_shared::queue::Error { queue: _queue, cause: _cause } }
};

// divebell_shared::queue::Lane
const _: () = {
    use divebell_shared::queue::Lane as _;
    fn build_High() -> divebell_shared::queue::Lane { divebell_shared::queue::Lane::High }
    fn build_Normal() -> divebell_shared::queue::Lane { divebell_shared::queue::Lane::Normal }
    fn build_Low() -> divebell_shared::queue::Lane { divebell_shared::queue::Lane::Low }
    fn each(value: divebell_shared::queue::Lane) { use divebell_shared::queue::Lane::*; match value { High { .. } | Normal { .. } | Low { .. } => {} } }
    const _: [divebell_shared::queue::Lane; 3] = <divebell_shared::queue::Lane>::ALL;
    fn call_of(a0: i32) -> divebell_shared::queue::Lane { <divebell_shared::queue::Lane>::of(a0) }
};

// divebell_shared::queue::MAX_BATCH
const _: () = {
    use divebell_shared::queue::MAX_BATCH as _;
    const _: usize = divebell_shared::queue::MAX_BATCH;
};

// divebell_shared::queue::MAX_DELAY
const _: () = {
    use divebell_shared::queue::MAX_DELAY as _;
    const _: std::time::Duration = divebell_shared::queue::MAX_DELAY;
};

// divebell_shared::queue::MemoryQueue
const _: () = {
    use divebell_shared::queue::MemoryQueue as _;
    fn call_new(a0: divebell_shared::Clock, a1: u32) -> divebell_shared::queue::MemoryQueue { <divebell_shared::queue::MemoryQueue>::new(a0, a1) }
};

// divebell_shared::queue::Message
const _: () = {
    use divebell_shared::queue::Message as _;
    fn build_Evaluate(_job: divebell_shared::job::JobId, _evaluation: std::string::String) -> divebell_shared::queue::Message { divebell_shared::queue::Message::Evaluate { job: _job, evaluation: _evaluation } }
    fn build_Execute(_job: divebell_shared::job::JobId, _execution: divebell_shared::job::ExecutionId) -> divebell_shared::queue::Message { divebell_shared::queue::Message::Execute { job: _job, execution: _execution } }
    fn each(value: divebell_shared::queue::Message) { use divebell_shared::queue::Message::*; match value { Evaluate { .. } | Execute { .. } => {} } }
    fn call_encode<'this>(a0: &'this divebell_shared::queue::Message) -> std::string::String { <divebell_shared::queue::Message>::encode(a0) }
    fn call_decode(a0: &str) -> std::option::Option<divebell_shared::queue::Message> { <divebell_shared::queue::Message>::decode(a0) }
};

// divebell_shared::queue::Outgoing
const _: () = {
    use divebell_shared::queue::Outgoing as _;
    fn build(_body: std::string::String, _delay: std::time::Duration) -> divebell_shared::queue::Outgoing { divebell_shared::queue::Outgoing { body: _body, delay: _delay } }
};

// divebell_shared::queue::Queue
const _: () = {
    use divebell_shared::queue::Queue as _;
    struct Implementor;
    impl divebell_shared::queue::Queue for Implementor {
        fn send<'life0, 'life1, 'life2, 'async_trait>(self: &'life0 Self, queue: &'life1 divebell_shared::queue::QueueName, messages: &'life2 [divebell_shared::queue::Outgoing]) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { loop {} }
        fn receive<'life0, 'life1, 'async_trait>(self: &'life0 Self, queues: &'life1 [divebell_shared::queue::QueueName], how: divebell_shared::queue::Receive) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<divebell_shared::queue::Delivery>, divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn delete<'life0, 'life1, 'async_trait>(self: &'life0 Self, delivery: &'life1 divebell_shared::queue::Delivery) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn hide<'life0, 'life1, 'async_trait>(self: &'life0 Self, delivery: &'life1 divebell_shared::queue::Delivery, duration: std::time::Duration) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn depth<'life0, 'life1, 'async_trait>(self: &'life0 Self, queue: &'life1 divebell_shared::queue::QueueName) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<divebell_shared::queue::Depth, divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
    }
    fn object(_: &dyn divebell_shared::queue::Queue) {}
    fn supertraits(value: impl divebell_shared::queue::Queue) -> impl std::marker::Send + std::marker::Sync { value }
    fn call_send<'life0, 'life1, 'life2, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 divebell_shared::queue::QueueName, a2: &'life2 [divebell_shared::queue::Outgoing]) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { <Implementor as divebell_shared::queue::Queue>::send(a0, a1, a2) }
    fn call_receive<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 [divebell_shared::queue::QueueName], a2: divebell_shared::queue::Receive) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<divebell_shared::queue::Delivery>, divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::queue::Queue>::receive(a0, a1, a2) }
    fn call_delete<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 divebell_shared::queue::Delivery) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::queue::Queue>::delete(a0, a1) }
    fn call_hide<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 divebell_shared::queue::Delivery, a2: std::time::Duration) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::queue::Queue>::hide(a0, a1, a2) }
    fn call_depth<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 divebell_shared::queue::QueueName) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<divebell_shared::queue::Depth, divebell_shared::queue::Error>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::queue::Queue>::depth(a0, a1) }
};

// divebell_shared::queue::QueueName
const _: () = {
    use divebell_shared::queue::QueueName as _;
    fn build_Evaluations(_0: divebell_shared::queue::Lane) -> divebell_shared::queue::QueueName { divebell_shared::queue::QueueName::Evaluations(_0) }
    fn build_Executions(_pool: std::string::String, _lane: divebell_shared::queue::Lane) -> divebell_shared::queue::QueueName { divebell_shared::queue::QueueName::Executions { pool: _pool, lane: _lane } }
    fn build_Intake() -> divebell_shared::queue::QueueName { divebell_shared::queue::QueueName::Intake }
    fn build_DeadLetters() -> divebell_shared::queue::QueueName { divebell_shared::queue::QueueName::DeadLetters }
    fn each(value: divebell_shared::queue::QueueName) { use divebell_shared::queue::QueueName::*; match value { Evaluations { .. } | Executions { .. } | Intake { .. } | DeadLetters { .. } => {} } }
    fn call_evaluations() -> std::vec::Vec<divebell_shared::queue::QueueName> { <divebell_shared::queue::QueueName>::evaluations() }
    fn call_executions<'a>(a0: impl std::iter::IntoIterator<Item = &'a std::string::String> + std::clone::Clone) -> std::vec::Vec<divebell_shared::queue::QueueName> { <divebell_shared::queue::QueueName>::executions(a0) }
    fn call_all(a0: &std::collections::BTreeSet<std::string::String>) -> std::vec::Vec<divebell_shared::queue::QueueName> { <divebell_shared::queue::QueueName>::all(a0) }
    fn call_ending(a0: &str) -> std::option::Option<divebell_shared::queue::QueueName> { <divebell_shared::queue::QueueName>::ending(a0) }
};

// divebell_shared::queue::Receive
const _: () = {
    use divebell_shared::queue::Receive as _;
    fn build(_max: usize, _wait: std::time::Duration, _visibility: std::time::Duration) -> divebell_shared::queue::Receive { divebell_shared::queue::Receive { max: _max, wait: _wait, visibility: _visibility } }
};

// divebell_shared::queue::SqsQueue
const _: () = {
    use divebell_shared::queue::SqsQueue as _;
    fn call_new(a0: aws_sdk_sqs::Client, a1: impl std::convert::Into<std::string::String>) -> divebell_shared::queue::SqsQueue { <divebell_shared::queue::SqsQueue>::new(a0, a1) }
};

// divebell_shared::receipt
const _: () = {
    use divebell_shared::receipt as _;
};

// divebell_shared::receipt::Evidence
const _: () = {
    use divebell_shared::receipt::Evidence as _;
    fn build(_algorithm: std::option::Option<std::string::String>, _image: std::option::Option<std::string::String>, _parameters: std::string::String, _inputs: std::vec::Vec<divebell_shared::receipt::InputCommitment>, _salt: std::string::String) -> divebell_shared::receipt::Evidence { divebell_shared::receipt::Evidence { algorithm: _algorithm, image: _image, parameters: _parameters, inputs: _inputs, salt: _salt } }
};

// divebell_shared::receipt::Fault
const _: () = {
    use divebell_shared::receipt::Fault as _;
    fn build_Malformed(_0: std::string::String) -> divebell_shared::receipt::Fault { divebell_shared::receipt::Fault::Malformed(_0) }
    fn build_NewerFormat(_0: u32) -> divebell_shared::receipt::Fault { divebell_shared::receipt::Fault::NewerFormat(_0) }
    fn build_Forged() -> divebell_shared::receipt::Fault { divebell_shared::receipt::Fault::Forged }
    fn each(value: divebell_shared::receipt::Fault) { use divebell_shared::receipt::Fault::*; match value { Malformed { .. } | NewerFormat { .. } | Forged { .. } => {} } }
};

// divebell_shared::receipt::InputCommitment
const _: () = {
    use divebell_shared::receipt::InputCommitment as _;
    fn build(_name: std::string::String, _commitment: std::option::Option<std::string::String>) -> divebell_shared::receipt::InputCommitment { divebell_shared::receipt::InputCommitment { name: _name, commitment: _commitment } }
};

// divebell_shared::receipt::Receipt
const _: () = {
    use divebell_shared::receipt::Receipt as _;
    fn call_open<'this>(a0: &'this divebell_shared::receipt::Receipt) -> std::result::Result<divebell_shared::receipt::Statement, divebell_shared::receipt::Fault> { <divebell_shared::receipt::Receipt>::open(a0) }
};

// divebell_shared::receipt::Statement
const _: () = {
    use divebell_shared::receipt::Statement as _;
    fn build(_format: u32, _provider: divebell_shared::crypto::Address, _consumer: divebell_shared::crypto::Address, _job: divebell_shared::job::JobId, _state: divebell_shared::job::JobState, _reason: std::string::String, _finished_at: std::option::Option<divebell_shared::Timestamp>, _execution: std::option::Option<divebell_shared::job::ExecutionId>, _exit_code: std::option::Option<i64>, _algorithm: std::option::Option<std::string::String>, _image: std::option::Option<std::string::String>, _parameters: std::option::Option<std::string::String>, _inputs: std::vec::Vec<divebell_shared::receipt::InputCommitment>, _outputs: std::vec::Vec<divebell_shared::job::ResultFile>) -> divebell_shared::receipt::Statement { divebell_shared::receipt::Statement { format: _format, provider: _provider, consumer: _consumer, job: _job, state: _state, reason: _reason, finished_at: _finished_at, execution: _execution, exit_code: _exit_code, algorithm: _algorithm, image: _image, parameters: _parameters, inputs: _inputs, outputs: _outputs } }
    const _: u32 = <divebell_shared::receipt::Statement>::FORMAT;
    fn call_sign<'this>(a0: &'this divebell_shared::receipt::Statement, a1: &divebell_shared::crypto::Key) -> divebell_shared::receipt::Receipt { <divebell_shared::receipt::Statement>::sign(a0, a1) }
};

// divebell_shared::receipt::commitment
const _: () = {
    use divebell_shared::receipt::commitment as _;
    fn call_commitment(a0: &str, a1: &str) -> std::string::String { divebell_shared::receipt::commitment(a0, a1) }
};

// divebell_shared::receipt::digest_of
const _: () = {
    use divebell_shared::receipt::digest_of as _;
    fn call_digest_of(a0: std::vec::Vec<std::string::String>) -> std::string::String { divebell_shared::receipt::digest_of(a0) }
};

// divebell_shared::receipt::hash_file
const _: () = {
    use divebell_shared::receipt::hash_file as _;
    fn call_hash_file(a0: &std::path::Path) -> std::io::Result<(std::string::String, u64)> { divebell_shared::receipt::hash_file(a0) }
};

// divebell_shared::receipt::visit_files
const _: () = {
    use divebell_shared::receipt::visit_files as _;
    fn call_visit_files(a0: &std::path::Path, a1: impl std::ops::FnMut(&std::path::Path, u64) -> bool) -> std::io::Result<bool> { divebell_shared::receipt::visit_files(a0, a1) }
};

// divebell_shared::scheduler
const _: () = {
    use divebell_shared::scheduler as _;
};

// divebell_shared::scheduler::Config
const _: () = {
    use divebell_shared::scheduler::Config as _;
    fn build(_max_attempts: u32, _retry_delay: std::time::Duration, _new_per_pass: usize, _fixed_fleet: bool) -> divebell_shared::scheduler::Config { divebell_shared::scheduler::Config { max_attempts: _max_attempts, retry_delay: _retry_delay, new_per_pass: _new_per_pass, fixed_fleet: _fixed_fleet } }
};

// divebell_shared::scheduler::Plan
const _: () = {
    use divebell_shared::scheduler::Plan as _;
    fn build(_job: divebell_shared::job::Job, _created: std::vec::Vec<divebell_shared::job::Execution>, _updated: std::vec::Vec<divebell_shared::job::Execution>, _closed: std::vec::Vec<divebell_shared::job::Execution>, _offers: std::vec::Vec<(divebell_shared::job::ExecutionId, divebell_shared::Timestamp)>, _events: std::vec::Vec<divebell_shared::job::Event>, _follow_up: bool) -> divebell_shared::scheduler::Plan { divebell_shared::scheduler::Plan { job: _job, created: _created, updated: _updated, closed: _closed, offers: _offers, events: _events, follow_up: _follow_up } }
};

// divebell_shared::scheduler::schedule
const _: () = {
    use divebell_shared::scheduler::schedule as _;
    fn call_schedule(a0: &divebell_shared::job::Job, a1: &[divebell_shared::job::Execution], a2: &[divebell_shared::job::Node], a3: divebell_shared::Timestamp, a4: &divebell_shared::scheduler::Config) -> divebell_shared::scheduler::Plan { divebell_shared::scheduler::schedule(a0, a1, a2, a3, a4) }
};

// divebell_shared::settings
const _: () = {
    use divebell_shared::settings as _;
};

// divebell_shared::settings::Error
const _: () = {
    use divebell_shared::settings::Error as _;
    fn call_new(a0: &'static str, a1: impl std::convert::Into<std::string::String>) -> divebell_shared::settings::Error { <divebell_shared::settings::Error>::new(a0, a1) }
};

// divebell_shared::settings::PerChain
const _: () = {
    use divebell_shared::settings::PerChain as _;
    fn call_get<'this, T>(a0: &'this divebell_shared::settings::PerChain<T>, a1: std::option::Option<u64>) -> std::option::Option<&'this T> { <divebell_shared::settings::PerChain<T>>::get(a0, a1) }
    fn call_is_empty<'this, T>(a0: &'this divebell_shared::settings::PerChain<T>) -> bool { <divebell_shared::settings::PerChain<T>>::is_empty(a0) }
};

// divebell_shared::settings::Vars
const _: () = {
    use divebell_shared::settings::Vars as _;
    fn call_per_chain<'this, T>(a0: &'this divebell_shared::settings::Vars, a1: &'static str, a2: impl std::ops::Fn(&str) -> std::result::Result<T, std::string::String>) -> std::result::Result<divebell_shared::settings::PerChain<T>, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::per_chain::<T>(a0, a1, a2) }
    fn call_from_env() -> divebell_shared::settings::Vars { <divebell_shared::settings::Vars>::from_env() }
    fn call_set_default<'this>(a0: &'this mut divebell_shared::settings::Vars, a1: &str, a2: impl std::convert::Into<std::string::String>) { <divebell_shared::settings::Vars>::set_default(a0, a1, a2) }
    fn call_text<'this>(a0: &'this divebell_shared::settings::Vars, a1: &str) -> std::option::Option<&'this str> { <divebell_shared::settings::Vars>::text(a0, a1) }
    fn call_unread<'this>(a0: &'this divebell_shared::settings::Vars) -> std::vec::Vec<&'this str> { <divebell_shared::settings::Vars>::unread(a0) }
    fn call_read<'this, T>(a0: &'this divebell_shared::settings::Vars, a1: &'static str, a2: impl std::ops::FnOnce(&str) -> std::result::Result<T, std::string::String>) -> std::result::Result<std::option::Option<T>, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::read::<T>(a0, a1, a2) }
    fn call_number<'this, N: std::str::FromStr + std::cmp::PartialOrd + std::fmt::Display>(a0: &'this divebell_shared::settings::Vars, a1: &'static str, a2: std::ops::RangeInclusive<N>) -> std::result::Result<std::option::Option<N>, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::number::<N>(a0, a1, a2) }
    fn call_flag<'this>(a0: &'this divebell_shared::settings::Vars, a1: &'static str) -> std::result::Result<std::option::Option<bool>, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::flag(a0, a1) }
    fn call_list<'this, T: std::str::FromStr<Err: std::fmt::Display>>(a0: &'this divebell_shared::settings::Vars, a1: &'static str) -> std::result::Result<std::option::Option<std::vec::Vec<T>>, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::list::<T>(a0, a1) }
    fn call_url<'this>(a0: &'this divebell_shared::settings::Vars, a1: &'static str) -> std::result::Result<std::option::Option<url::Url>, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::url(a0, a1) }
    fn call_root_key<'this>(a0: &'this divebell_shared::settings::Vars) -> std::result::Result<std::option::Option<divebell_shared::crypto::Key>, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::root_key(a0) }
    fn call_sealing_key<'this>(a0: &'this divebell_shared::settings::Vars) -> std::result::Result<divebell_shared::crypto::SealingKey, divebell_shared::settings::Error> { <divebell_shared::settings::Vars>::sealing_key(a0) }
};

// divebell_shared::settings::json_or_file
const _: () = {
    use divebell_shared::settings::json_or_file as _;
    fn call_json_or_file(a0: &str) -> std::result::Result<std::string::String, std::string::String> { divebell_shared::settings::json_or_file(a0) }
};

// divebell_shared::settings::parse
const _: () = {
    use divebell_shared::settings::parse as _;
    fn call_parse<T: std::str::FromStr<Err: std::fmt::Display>>(a0: &str) -> std::result::Result<T, std::string::String> { divebell_shared::settings::parse::<T>(a0) }
};

// divebell_shared::settings::parse_file
const _: () = {
    use divebell_shared::settings::parse_file as _;
    fn call_parse_file(a0: &str) -> std::result::Result<std::collections::BTreeMap<std::string::String, std::string::String>, std::string::String> { divebell_shared::settings::parse_file(a0) }
};

// divebell_shared::settings::read_text
const _: () = {
    use divebell_shared::settings::read_text as _;
    fn call_read_text(a0: &std::path::Path) -> std::result::Result<std::string::String, std::string::String> { divebell_shared::settings::read_text(a0) }
};

// divebell_shared::store
const _: () = {
    use divebell_shared::store as _;
};

// divebell_shared::store::AuditEntry
const _: () = {
    use divebell_shared::store::AuditEntry as _;
    fn build(_dataset: std::string::String, _job: divebell_shared::job::JobId, _version: u32, _execution: std::option::Option<divebell_shared::job::ExecutionId>, _consumer: divebell_shared::crypto::Address, _algorithm: std::string::String, _program: std::string::String, _submitted_at: divebell_shared::Timestamp, _finished_at: std::option::Option<divebell_shared::Timestamp>, _state: divebell_shared::job::JobState, _reason: std::string::String, _released: std::option::Option<divebell_shared::policy::Tally>, _files: std::vec::Vec<divebell_shared::job::ResultFile>, _salt: std::string::String) -> divebell_shared::store::AuditEntry { divebell_shared::store::AuditEntry { dataset: _dataset, job: _job, version: _version, execution: _execution, consumer: _consumer, algorithm: _algorithm, program: _program, submitted_at: _submitted_at, finished_at: _finished_at, state: _state, reason: _reason, released: _released, files: _files, salt: _salt } }
};

// divebell_shared::store::CatalogEntry
const _: () = {
    use divebell_shared::store::CatalogEntry as _;
    fn build(_chain_id: u64, _nft: divebell_shared::crypto::Address, _blocks: std::collections::BTreeSet<u64>, _is_stale: bool, _ddo: std::option::Option<serde_json::Value>, _fault: std::option::Option<divebell_shared::store::DdoFault>, _revision: u64) -> divebell_shared::store::CatalogEntry { divebell_shared::store::CatalogEntry { chain_id: _chain_id, nft: _nft, blocks: _blocks, is_stale: _is_stale, ddo: _ddo, fault: _fault, revision: _revision } }
    fn call_new(a0: u64, a1: divebell_shared::crypto::Address) -> divebell_shared::store::CatalogEntry { <divebell_shared::store::CatalogEntry>::new(a0, a1) }
    fn call_did<'this>(a0: &'this divebell_shared::store::CatalogEntry) -> divebell_shared::ocean::asset::Did { <divebell_shared::store::CatalogEntry>::did(a0) }
};

// divebell_shared::store::Chore
const _: () = {
    use divebell_shared::store::Chore as _;
    fn build_Archive(_vault: divebell_shared::vault::VaultName, _cid: divebell_shared::vault::Cid) -> divebell_shared::store::Chore { divebell_shared::store::Chore::Archive { vault: _vault, cid: _cid } }
    fn build_SettleUpload(_vault: divebell_shared::vault::VaultName, _id: std::string::String) -> divebell_shared::store::Chore { divebell_shared::store::Chore::SettleUpload { vault: _vault, id: _id } }
    fn build_HandOver(_job: divebell_shared::job::JobId, _version: u32) -> divebell_shared::store::Chore { divebell_shared::store::Chore::HandOver { job: _job, version: _version } }
    fn build_Index(_did: divebell_shared::ocean::asset::Did) -> divebell_shared::store::Chore { divebell_shared::store::Chore::Index { did: _did } }
    fn build_Bridge(_0: divebell_shared::chain::BridgeRequest) -> divebell_shared::store::Chore { divebell_shared::store::Chore::Bridge(_0) }
    fn each(value: divebell_shared::store::Chore) { use divebell_shared::store::Chore::*; match value { Archive { .. } | SettleUpload { .. } | HandOver { .. } | Index { .. } | Bridge { .. } => {} } }
    fn call_id<'this>(a0: &'this divebell_shared::store::Chore) -> std::string::String { <divebell_shared::store::Chore>::id(a0) }
};

// divebell_shared::store::ChoreClaim
const _: () = {
    use divebell_shared::store::ChoreClaim as _;
    fn field_chore(value: divebell_shared::store::ChoreClaim) -> *const divebell_shared::store::Chore { &raw const value.chore }
    fn field_first_due(value: divebell_shared::store::ChoreClaim) -> *const divebell_shared::Timestamp { &raw const value.first_due }
    async fn call_progress<'this, T: std::default::Default + serde::de::DeserializeOwned>(a0: &'this divebell_shared::store::ChoreClaim) -> std::result::Result<T, divebell_shared::store::Error> { <divebell_shared::store::ChoreClaim>::progress::<T>(a0).await }
    async fn call_save<'this>(a0: &'this divebell_shared::store::ChoreClaim, a1: &impl serde::Serialize) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::ChoreClaim>::save(a0, a1).await }
    async fn call_extend<'this>(a0: &'this divebell_shared::store::ChoreClaim, a1: divebell_shared::Timestamp) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::ChoreClaim>::extend(a0, a1).await }
    fn spawn_extend<'this>(a0: &'this divebell_shared::store::ChoreClaim, a1: divebell_shared::Timestamp) { is_send(<divebell_shared::store::ChoreClaim>::extend(a0, a1)) }
    async fn call_postpone(a0: divebell_shared::store::ChoreClaim, a1: divebell_shared::Timestamp) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::ChoreClaim>::postpone(a0, a1).await }
    fn spawn_postpone(a0: divebell_shared::store::ChoreClaim, a1: divebell_shared::Timestamp) { is_send(<divebell_shared::store::ChoreClaim>::postpone(a0, a1)) }
    async fn call_finish(a0: divebell_shared::store::ChoreClaim) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::ChoreClaim>::finish(a0).await }
    fn spawn_finish(a0: divebell_shared::store::ChoreClaim) { is_send(<divebell_shared::store::ChoreClaim>::finish(a0)) }
};

// divebell_shared::store::Cursor
const _: () = {
    use divebell_shared::store::Cursor as _;
    fn build(_next: u64, _start: u64, _span: u64, _checkpoints: std::vec::Vec<(u64, divebell_shared::crypto::Hash)>, _watched: std::collections::BTreeSet<divebell_shared::crypto::Address>, _revision: u64) -> divebell_shared::store::Cursor { divebell_shared::store::Cursor { next: _next, start: _start, span: _span, checkpoints: _checkpoints, watched: _watched, revision: _revision } }
};

// divebell_shared::store::DdoFault
const _: () = {
    use divebell_shared::store::DdoFault as _;
    fn build(_transaction: divebell_shared::crypto::Hash, _reason: std::string::String, _is_transient: bool) -> divebell_shared::store::DdoFault { divebell_shared::store::DdoFault { transaction: _transaction, reason: _reason, is_transient: _is_transient } }
};

// divebell_shared::store::DeadLetter
const _: () = {
    use divebell_shared::store::DeadLetter as _;
    fn build(_id: std::string::String, _at: divebell_shared::Timestamp, _reason: std::string::String, _job: std::option::Option<divebell_shared::job::JobId>, _failed_version: std::option::Option<u32>, _intake_blob: std::option::Option<std::string::String>) -> divebell_shared::store::DeadLetter { divebell_shared::store::DeadLetter { id: _id, at: _at, reason: _reason, job: _job, failed_version: _failed_version, intake_blob: _intake_blob } }
};

// divebell_shared::store::DueChore
const _: () = {
    use divebell_shared::store::DueChore as _;
};

// divebell_shared::store::DynamoTable
const _: () = {
    use divebell_shared::store::DynamoTable as _;
    fn call_new(a0: aws_sdk_dynamodb::Client, a1: impl std::convert::Into<std::string::String>) -> divebell_shared::store::DynamoTable { <divebell_shared::store::DynamoTable>::new(a0, a1) }
};

// divebell_shared::store::Error
const _: () = {
    use divebell_shared::store::Error as _;
    fn build_Unavailable(_0: std::string::String) -> divebell_shared::store::Error { divebell_shared::store::Error::Unavailable(_0) }
    fn build_Malformed(_key: std::string::String, _cause: serde_json::Error) -> divebell_shared::store::Error { divebell_shared::store::Error::Malformed { key: _key, cause: _cause } }
    fn each(value: divebell_shared::store::Error) { use divebell_shared::store::Error::*; match value { Unavailable { .. } | Malformed { .. } => {} } }
};

// divebell_shared::store::Evaluation
const _: () = {
    use divebell_shared::store::Evaluation as _;
    fn build(_job: divebell_shared::job::JobId, _id: std::string::String, _trigger: divebell_shared::store::Trigger, _priority: i32, _created_at: divebell_shared::Timestamp, _wait_until: divebell_shared::Timestamp, _resends: u32, _resend_at: divebell_shared::Timestamp) -> divebell_shared::store::Evaluation { divebell_shared::store::Evaluation { job: _job, id: _id, trigger: _trigger, priority: _priority, created_at: _created_at, wait_until: _wait_until, resends: _resends, resend_at: _resend_at } }
};

// divebell_shared::store::LogStream
const _: () = {
    use divebell_shared::store::LogStream as _;
    fn build_Stdout() -> divebell_shared::store::LogStream { divebell_shared::store::LogStream::Stdout }
    fn build_Stderr() -> divebell_shared::store::LogStream { divebell_shared::store::LogStream::Stderr }
    fn each(value: divebell_shared::store::LogStream) { use divebell_shared::store::LogStream::*; match value { Stdout { .. } | Stderr { .. } => {} } }
    const _: [divebell_shared::store::LogStream; 2] = <divebell_shared::store::LogStream>::BOTH;
    fn call_name(a0: divebell_shared::store::LogStream) -> &'static str { <divebell_shared::store::LogStream>::name(a0) }
};

// divebell_shared::store::Page
const _: () = {
    use divebell_shared::store::Page as _;
    fn build<T>(_items: std::vec::Vec<T>, _next: std::option::Option<std::string::String>) -> divebell_shared::store::Page<T> { divebell_shared::store::Page { items: _items, next: _next } }
    fn call_map<T, U>(a0: divebell_shared::store::Page<T>, a1: impl std::ops::FnMut(T) -> U) -> divebell_shared::store::Page<U> { <divebell_shared::store::Page<T>>::map::<U>(a0, a1) }
};

// divebell_shared::store::RequestRecord
const _: () = {
    use divebell_shared::store::RequestRecord as _;
    fn build_Accepted(_job_id: divebell_shared::job::JobId, _version: u32, _spec_digest: std::string::String) -> divebell_shared::store::RequestRecord { divebell_shared::store::RequestRecord::Accepted { job_id: _job_id, version: _version, spec_digest: _spec_digest } }
    fn build_Rejected(_reason: std::string::String, _at: divebell_shared::Timestamp) -> divebell_shared::store::RequestRecord { divebell_shared::store::RequestRecord::Rejected { reason: _reason, at: _at } }
    fn each(value: divebell_shared::store::RequestRecord) { use divebell_shared::store::RequestRecord::*; match value { Accepted { .. } | Rejected { .. } => {} } }
};

// divebell_shared::store::SqliteTable
const _: () = {
    use divebell_shared::store::SqliteTable as _;
    fn call_open(a0: &std::path::Path, a1: bool) -> std::result::Result<divebell_shared::store::SqliteTable, divebell_shared::store::table::TableError> { <divebell_shared::store::SqliteTable>::open(a0, a1) }
    async fn call_expire<'this>(a0: &'this divebell_shared::store::SqliteTable, a1: divebell_shared::Timestamp) -> std::result::Result<(), divebell_shared::store::table::TableError> { <divebell_shared::store::SqliteTable>::expire(a0, a1).await }
    fn spawn_expire<'this>(a0: &'this divebell_shared::store::SqliteTable, a1: divebell_shared::Timestamp) { is_send(<divebell_shared::store::SqliteTable>::expire(a0, a1)) }
};

// divebell_shared::store::Store
const _: () = {
    use divebell_shared::store::Store as _;
    async fn call_nonce<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address) -> std::result::Result<std::option::Option<divebell_shared::ocean::nonce::Nonce>, divebell_shared::store::Error> { <divebell_shared::store::Store>::nonce(a0, a1).await }
    fn spawn_nonce<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address) { is_send(<divebell_shared::store::Store>::nonce(a0, a1)) }
    async fn call_spend_nonce<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: &divebell_shared::ocean::nonce::Nonce) -> std::result::Result<bool, divebell_shared::store::Error> { <divebell_shared::store::Store>::spend_nonce(a0, a1, a2).await }
    fn spawn_spend_nonce<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: &divebell_shared::ocean::nonce::Nonce) { is_send(<divebell_shared::store::Store>::spend_nonce(a0, a1, a2)) }
    async fn call_spend_signature<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: divebell_shared::crypto::Hash) -> std::result::Result<bool, divebell_shared::store::Error> { <divebell_shared::store::Store>::spend_signature(a0, a1, a2).await }
    fn spawn_spend_signature<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: divebell_shared::crypto::Hash) { is_send(<divebell_shared::store::Store>::spend_signature(a0, a1, a2)) }
    async fn call_spend_request<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: divebell_shared::crypto::Hash, a3: divebell_shared::Timestamp) -> std::result::Result<bool, divebell_shared::store::Error> { <divebell_shared::store::Store>::spend_request(a0, a1, a2, a3).await }
    fn spawn_spend_request<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: divebell_shared::crypto::Hash, a3: divebell_shared::Timestamp) { is_send(<divebell_shared::store::Store>::spend_request(a0, a1, a2, a3)) }
    async fn call_revoke_token<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::ocean::token::Claims) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::Store>::revoke_token(a0, a1).await }
    fn spawn_revoke_token<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::ocean::token::Claims) { is_send(<divebell_shared::store::Store>::revoke_token(a0, a1)) }
    async fn call_is_revoked<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::ocean::token::Claims) -> std::result::Result<bool, divebell_shared::store::Error> { <divebell_shared::store::Store>::is_revoked(a0, a1).await }
    fn spawn_is_revoked<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::ocean::token::Claims) { is_send(<divebell_shared::store::Store>::is_revoked(a0, a1)) }
    async fn call_cursor<'this>(a0: &'this divebell_shared::store::Store, a1: u64) -> std::result::Result<divebell_shared::store::Cursor, divebell_shared::store::Error> { <divebell_shared::store::Store>::cursor(a0, a1).await }
    fn spawn_cursor<'this>(a0: &'this divebell_shared::store::Store, a1: u64) { is_send(<divebell_shared::store::Store>::cursor(a0, a1)) }
    async fn call_save_cursor<'this>(a0: &'this divebell_shared::store::Store, a1: u64, a2: divebell_shared::store::Cursor) -> std::result::Result<bool, divebell_shared::store::Error> { <divebell_shared::store::Store>::save_cursor(a0, a1, a2).await }
    fn spawn_save_cursor<'this>(a0: &'this divebell_shared::store::Store, a1: u64, a2: divebell_shared::store::Cursor) { is_send(<divebell_shared::store::Store>::save_cursor(a0, a1, a2)) }
    async fn call_catalog_entry<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::ocean::asset::Did) -> std::result::Result<std::option::Option<divebell_shared::store::CatalogEntry>, divebell_shared::store::Error> { <divebell_shared::store::Store>::catalog_entry(a0, a1).await }
    fn spawn_catalog_entry<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::ocean::asset::Did) { is_send(<divebell_shared::store::Store>::catalog_entry(a0, a1)) }
    async fn call_touch_entry<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::store::CatalogEntry, a2: u64, a3: divebell_shared::Timestamp) -> std::result::Result<bool, divebell_shared::store::Error> { <divebell_shared::store::Store>::touch_entry(a0, a1, a2, a3).await }
    fn spawn_touch_entry<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::store::CatalogEntry, a2: u64, a3: divebell_shared::Timestamp) { is_send(<divebell_shared::store::Store>::touch_entry(a0, a1, a2, a3)) }
    async fn call_save_entry<'this>(a0: &'this divebell_shared::store::Store, a1: &mut divebell_shared::store::CatalogEntry) -> std::result::Result<bool, divebell_shared::store::Error> { <divebell_shared::store::Store>::save_entry(a0, a1).await }
    fn spawn_save_entry<'this>(a0: &'this divebell_shared::store::Store, a1: &mut divebell_shared::store::CatalogEntry) { is_send(<divebell_shared::store::Store>::save_entry(a0, a1)) }
    async fn call_touched_since<'this>(a0: &'this divebell_shared::store::Store, a1: u64, a2: u64) -> std::result::Result<std::vec::Vec<(divebell_shared::crypto::Address, u64)>, divebell_shared::store::Error> { <divebell_shared::store::Store>::touched_since(a0, a1, a2).await }
    fn spawn_touched_since<'this>(a0: &'this divebell_shared::store::Store, a1: u64, a2: u64) { is_send(<divebell_shared::store::Store>::touched_since(a0, a1, a2)) }
    async fn call_catalog<'this>(a0: &'this divebell_shared::store::Store, a1: std::option::Option<&str>, a2: usize) -> std::result::Result<divebell_shared::store::Page<divebell_shared::store::CatalogEntry>, divebell_shared::store::Error> { <divebell_shared::store::Store>::catalog(a0, a1, a2).await }
    fn spawn_catalog<'this>(a0: &'this divebell_shared::store::Store, a1: std::option::Option<&str>, a2: usize) { is_send(<divebell_shared::store::Store>::catalog(a0, a1, a2)) }
    async fn call_add_chore<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::store::Chore, a2: divebell_shared::Timestamp) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::Store>::add_chore(a0, a1, a2).await }
    fn spawn_add_chore<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::store::Chore, a2: divebell_shared::Timestamp) { is_send(<divebell_shared::store::Store>::add_chore(a0, a1, a2)) }
    async fn call_due_chores<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::Timestamp, a2: usize) -> std::result::Result<std::vec::Vec<divebell_shared::store::DueChore>, divebell_shared::store::Error> { <divebell_shared::store::Store>::due_chores(a0, a1, a2).await }
    fn spawn_due_chores<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::Timestamp, a2: usize) { is_send(<divebell_shared::store::Store>::due_chores(a0, a1, a2)) }
    async fn call_claim_chore<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::store::DueChore, a2: divebell_shared::Timestamp, a3: std::time::Duration) -> std::result::Result<std::option::Option<divebell_shared::store::ChoreClaim>, divebell_shared::store::Error> { <divebell_shared::store::Store>::claim_chore(a0, a1, a2, a3).await }
    fn spawn_claim_chore<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::store::DueChore, a2: divebell_shared::Timestamp, a3: std::time::Duration) { is_send(<divebell_shared::store::Store>::claim_chore(a0, a1, a2, a3)) }
    async fn call_job<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId) -> std::result::Result<std::option::Option<divebell_shared::job::Job>, divebell_shared::store::Error> { <divebell_shared::store::Store>::job(a0, a1).await }
    fn spawn_job<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId) { is_send(<divebell_shared::store::Store>::job(a0, a1)) }
    async fn call_jobs<'this>(a0: &'this divebell_shared::store::Store, a1: &[divebell_shared::job::JobId]) -> std::result::Result<std::vec::Vec<std::option::Option<divebell_shared::job::Job>>, divebell_shared::store::Error> { <divebell_shared::store::Store>::jobs(a0, a1).await }
    fn spawn_jobs<'this>(a0: &'this divebell_shared::store::Store, a1: &[divebell_shared::job::JobId]) { is_send(<divebell_shared::store::Store>::jobs(a0, a1)) }
    async fn call_job_with_open<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId) -> std::result::Result<std::option::Option<(divebell_shared::job::Job, std::vec::Vec<divebell_shared::job::Execution>)>, divebell_shared::store::Error> { <divebell_shared::store::Store>::job_with_open(a0, a1).await }
    fn spawn_job_with_open<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId) { is_send(<divebell_shared::store::Store>::job_with_open(a0, a1)) }
    async fn call_jobs_of<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: bool, a3: std::option::Option<&str>, a4: usize) -> std::result::Result<divebell_shared::store::Page<divebell_shared::job::Job>, divebell_shared::store::Error> { <divebell_shared::store::Store>::jobs_of(a0, a1, a2, a3, a4).await }
    fn spawn_jobs_of<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: bool, a3: std::option::Option<&str>, a4: usize) { is_send(<divebell_shared::store::Store>::jobs_of(a0, a1, a2, a3, a4)) }
    async fn call_closed_executions<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: std::option::Option<u32>, a3: std::option::Option<&str>, a4: usize) -> std::result::Result<divebell_shared::store::Page<divebell_shared::job::Execution>, divebell_shared::store::Error> { <divebell_shared::store::Store>::closed_executions(a0, a1, a2, a3, a4).await }
    fn spawn_closed_executions<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: std::option::Option<u32>, a3: std::option::Option<&str>, a4: usize) { is_send(<divebell_shared::store::Store>::closed_executions(a0, a1, a2, a3, a4)) }
    fn call_cursor_in_version<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::ExecutionId) -> std::string::String { <divebell_shared::store::Store>::cursor_in_version(a0, a1) }
    async fn call_history<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: std::option::Option<&str>, a3: usize) -> std::result::Result<divebell_shared::store::Page<divebell_shared::job::Event>, divebell_shared::store::Error> { <divebell_shared::store::Store>::history(a0, a1, a2, a3).await }
    fn spawn_history<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: std::option::Option<&str>, a3: usize) { is_send(<divebell_shared::store::Store>::history(a0, a1, a2, a3)) }
    async fn call_dead_letters<'this>(a0: &'this divebell_shared::store::Store, a1: std::option::Option<&str>, a2: usize) -> std::result::Result<divebell_shared::store::Page<divebell_shared::store::DeadLetter>, divebell_shared::store::Error> { <divebell_shared::store::Store>::dead_letters(a0, a1, a2).await }
    fn spawn_dead_letters<'this>(a0: &'this divebell_shared::store::Store, a1: std::option::Option<&str>, a2: usize) { is_send(<divebell_shared::store::Store>::dead_letters(a0, a1, a2)) }
    async fn call_execution<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId) -> std::result::Result<std::option::Option<divebell_shared::job::Execution>, divebell_shared::store::Error> { <divebell_shared::store::Store>::execution(a0, a1, a2).await }
    fn spawn_execution<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::job::JobId, a2: divebell_shared::job::ExecutionId) { is_send(<divebell_shared::store::Store>::execution(a0, a1, a2)) }
    async fn call_requests<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: &[std::string::String]) -> std::result::Result<std::vec::Vec<std::option::Option<divebell_shared::store::RequestRecord>>, divebell_shared::store::Error> { <divebell_shared::store::Store>::requests(a0, a1, a2).await }
    fn spawn_requests<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: &[std::string::String]) { is_send(<divebell_shared::store::Store>::requests(a0, a1, a2)) }
    async fn call_job_of_request<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: &str) -> std::result::Result<std::option::Option<divebell_shared::job::Job>, divebell_shared::store::Error> { <divebell_shared::store::Store>::job_of_request(a0, a1, a2).await }
    fn spawn_job_of_request<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: &str) { is_send(<divebell_shared::store::Store>::job_of_request(a0, a1, a2)) }
    async fn call_seats_taken<'this>(a0: &'this divebell_shared::store::Store, a1: &str) -> std::result::Result<u64, divebell_shared::store::Error> { <divebell_shared::store::Store>::seats_taken(a0, a1).await }
    fn spawn_seats_taken<'this>(a0: &'this divebell_shared::store::Store, a1: &str) { is_send(<divebell_shared::store::Store>::seats_taken(a0, a1)) }
    async fn call_inbox<'this>(a0: &'this divebell_shared::store::Store, a1: &str, a2: usize) -> std::result::Result<std::vec::Vec<(divebell_shared::job::JobId, divebell_shared::job::ExecutionId)>, divebell_shared::store::Error> { <divebell_shared::store::Store>::inbox(a0, a1, a2).await }
    fn spawn_inbox<'this>(a0: &'this divebell_shared::store::Store, a1: &str, a2: usize) { is_send(<divebell_shared::store::Store>::inbox(a0, a1, a2)) }
    async fn call_nodes<'this>(a0: &'this divebell_shared::store::Store) -> std::result::Result<std::vec::Vec<divebell_shared::job::Node>, divebell_shared::store::Error> { <divebell_shared::store::Store>::nodes(a0).await }
    fn spawn_nodes<'this>(a0: &'this divebell_shared::store::Store) { is_send(<divebell_shared::store::Store>::nodes(a0)) }
    async fn call_save_node<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::job::Node) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::Store>::save_node(a0, a1).await }
    fn spawn_save_node<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::job::Node) { is_send(<divebell_shared::store::Store>::save_node(a0, a1)) }
    async fn call_remove_node<'this>(a0: &'this divebell_shared::store::Store, a1: &str) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::Store>::remove_node(a0, a1).await }
    fn spawn_remove_node<'this>(a0: &'this divebell_shared::store::Store, a1: &str) { is_send(<divebell_shared::store::Store>::remove_node(a0, a1)) }
    async fn call_audit<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: std::option::Option<&str>, a3: std::option::Option<&str>, a4: usize) -> std::result::Result<divebell_shared::store::Page<divebell_shared::store::AuditEntry>, divebell_shared::store::Error> { <divebell_shared::store::Store>::audit(a0, a1, a2, a3, a4).await }
    fn spawn_audit<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address, a2: std::option::Option<&str>, a3: std::option::Option<&str>, a4: usize) { is_send(<divebell_shared::store::Store>::audit(a0, a1, a2, a3, a4)) }
    async fn call_vaults_of<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address) -> std::result::Result<std::vec::Vec<divebell_shared::vault::Vault>, divebell_shared::store::Error> { <divebell_shared::store::Store>::vaults_of(a0, a1).await }
    fn spawn_vaults_of<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::crypto::Address) { is_send(<divebell_shared::store::Store>::vaults_of(a0, a1)) }
    async fn call_event<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Cid) -> std::result::Result<std::option::Option<divebell_shared::vault::Event>, divebell_shared::store::Error> { <divebell_shared::store::Store>::event(a0, a1, a2).await }
    fn spawn_event<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Cid) { is_send(<divebell_shared::store::Store>::event(a0, a1, a2)) }
    async fn call_first_event<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::vault::Cid, a2: std::option::Option<divebell_shared::crypto::Address>) -> std::result::Result<std::option::Option<divebell_shared::vault::Event>, divebell_shared::store::Error> { <divebell_shared::store::Store>::first_event(a0, a1, a2).await }
    fn spawn_first_event<'this>(a0: &'this divebell_shared::store::Store, a1: divebell_shared::vault::Cid, a2: std::option::Option<divebell_shared::crypto::Address>) { is_send(<divebell_shared::store::Store>::first_event(a0, a1, a2)) }
    async fn call_events<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Window, a3: usize, a4: usize) -> std::result::Result<std::result::Result<std::vec::Vec<divebell_shared::vault::Event>, divebell_shared::vault::Refusal>, divebell_shared::store::Error> { <divebell_shared::store::Store>::events(a0, a1, a2, a3, a4).await }
    fn spawn_events<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Window, a3: usize, a4: usize) { is_send(<divebell_shared::store::Store>::events(a0, a1, a2, a3, a4)) }
    async fn call_upload<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::vault::VaultName, a2: &str) -> std::result::Result<std::option::Option<divebell_shared::vault::Upload>, divebell_shared::store::Error> { <divebell_shared::store::Store>::upload(a0, a1, a2).await }
    fn spawn_upload<'this>(a0: &'this divebell_shared::store::Store, a1: &divebell_shared::vault::VaultName, a2: &str) { is_send(<divebell_shared::store::Store>::upload(a0, a1, a2)) }
    fn call_new(a0: std::sync::Arc<dyn divebell_shared::store::table::Table>) -> divebell_shared::store::Store { <divebell_shared::store::Store>::new(a0) }
    async fn call_check_layout<'this>(a0: &'this divebell_shared::store::Store) -> std::result::Result<(), divebell_shared::store::Error> { <divebell_shared::store::Store>::check_layout(a0).await }
    fn spawn_check_layout<'this>(a0: &'this divebell_shared::store::Store) { is_send(<divebell_shared::store::Store>::check_layout(a0)) }
};

// divebell_shared::store::Trigger
const _: () = {
    use divebell_shared::store::Trigger as _;
    fn build_JobRegister() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::JobRegister }
    fn build_JobUpdate() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::JobUpdate }
    fn build_JobRerun() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::JobRerun }
    fn build_JobCancel() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::JobCancel }
    fn build_JobTimer() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::JobTimer }
    fn build_ExecUpdate() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::ExecUpdate }
    fn build_ExecTimeout() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::ExecTimeout }
    fn build_ExecLimit() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::ExecLimit }
    fn build_Redrive() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::Redrive }
    fn build_Review() -> divebell_shared::store::Trigger { divebell_shared::store::Trigger::Review }
    fn each(value: divebell_shared::store::Trigger) { use divebell_shared::store::Trigger::*; match value { JobRegister { .. } | JobUpdate { .. } | JobRerun { .. } | JobCancel { .. } | JobTimer { .. } | ExecUpdate { .. } | ExecTimeout { .. } | ExecLimit { .. } | Redrive { .. } | Review { .. } => {} } }
};

// divebell_shared::store::table
const _: () = {
    use divebell_shared::store::table as _;
};

// divebell_shared::store::table::Guard
const _: () = {
    use divebell_shared::store::table::Guard as _;
    fn build_None() -> divebell_shared::store::table::Guard { divebell_shared::store::table::Guard::None }
    fn build_Absent() -> divebell_shared::store::table::Guard { divebell_shared::store::table::Guard::Absent }
    fn build_Revision(_0: u64) -> divebell_shared::store::table::Guard { divebell_shared::store::table::Guard::Revision(_0) }
    fn build_Below() -> divebell_shared::store::table::Guard { divebell_shared::store::table::Guard::Below }
    fn each(value: divebell_shared::store::table::Guard) { use divebell_shared::store::table::Guard::*; match value { None { .. } | Absent { .. } | Revision { .. } | Below { .. } => {} } }
};

// divebell_shared::store::table::Index
const _: () = {
    use divebell_shared::store::table::Index as _;
    fn build_Due() -> divebell_shared::store::table::Index { divebell_shared::store::table::Index::Due }
    fn build_Inbox() -> divebell_shared::store::table::Index { divebell_shared::store::table::Index::Inbox }
    fn each(value: divebell_shared::store::table::Index) { use divebell_shared::store::table::Index::*; match value { Due { .. } | Inbox { .. } => {} } }
};

// divebell_shared::store::table::Item
const _: () = {
    use divebell_shared::store::table::Item as _;
    fn build(_key: divebell_shared::store::table::Key, _revision: u64, _document: std::string::String, _count: i64, _due: std::option::Option<(std::string::String, divebell_shared::Timestamp)>, _inbox: std::option::Option<std::string::String>, _expires: std::option::Option<divebell_shared::Timestamp>) -> divebell_shared::store::table::Item { divebell_shared::store::table::Item { key: _key, revision: _revision, document: _document, count: _count, due: _due, inbox: _inbox, expires: _expires } }
    fn call_new(a0: divebell_shared::store::table::Key, a1: std::string::String) -> divebell_shared::store::table::Item { <divebell_shared::store::table::Item>::new(a0, a1) }
};

// divebell_shared::store::table::Key
const _: () = {
    use divebell_shared::store::table::Key as _;
    fn build(_partition: std::string::String, _sort: std::string::String) -> divebell_shared::store::table::Key { divebell_shared::store::table::Key { partition: _partition, sort: _sort } }
    fn call_new(a0: impl std::convert::Into<std::string::String>, a1: impl std::convert::Into<std::string::String>) -> divebell_shared::store::table::Key { <divebell_shared::store::table::Key>::new(a0, a1) }
};

// divebell_shared::store::table::MAX_WRITES
const _: () = {
    use divebell_shared::store::table::MAX_WRITES as _;
    const _: usize = divebell_shared::store::table::MAX_WRITES;
};

// divebell_shared::store::table::Query
const _: () = {
    use divebell_shared::store::table::Query as _;
    fn build(_partition: std::string::String, _prefix: std::string::String, _after: std::option::Option<std::string::String>, _descending: bool, _limit: std::option::Option<usize>) -> divebell_shared::store::table::Query { divebell_shared::store::table::Query { partition: _partition, prefix: _prefix, after: _after, descending: _descending, limit: _limit } }
    fn call_new(a0: impl std::convert::Into<std::string::String>, a1: impl std::convert::Into<std::string::String>) -> divebell_shared::store::table::Query { <divebell_shared::store::table::Query>::new(a0, a1) }
};

// divebell_shared::store::table::Table
const _: () = {
    use divebell_shared::store::table::Table as _;
    struct Implementor;
    impl divebell_shared::store::table::Table for Implementor {
        fn get<'life0, 'life1, 'async_trait>(self: &'life0 Self, keys: &'life1 [divebell_shared::store::table::Key]) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<std::option::Option<divebell_shared::store::table::Item>>, divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn query<'life0, 'life1, 'async_trait>(self: &'life0 Self, query: &'life1 divebell_shared::store::table::Query) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<divebell_shared::store::table::Item>, divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn find<'life0, 'life1, 'async_trait>(self: &'life0 Self, index: divebell_shared::store::table::Index, name: &'life1 str, until: divebell_shared::Timestamp, limit: usize) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<divebell_shared::store::table::Key>, divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn write<'life0, 'life1, 'async_trait>(self: &'life0 Self, writes: &'life1 [divebell_shared::store::table::Write]) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
    }
    fn object(_: &dyn divebell_shared::store::table::Table) {}
    fn supertraits(value: impl divebell_shared::store::table::Table) -> impl std::marker::Send + std::marker::Sync { value }
    fn call_get<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 [divebell_shared::store::table::Key]) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<std::option::Option<divebell_shared::store::table::Item>>, divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::store::table::Table>::get(a0, a1) }
    fn call_query<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 divebell_shared::store::table::Query) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<divebell_shared::store::table::Item>, divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::store::table::Table>::query(a0, a1) }
    fn call_find<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: divebell_shared::store::table::Index, a2: &'life1 str, a3: divebell_shared::Timestamp, a4: usize) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<std::vec::Vec<divebell_shared::store::table::Key>, divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::store::table::Table>::find(a0, a1, a2, a3, a4) }
    fn call_write<'life0, 'life1, 'async_trait>(a0: &'life0 Implementor, a1: &'life1 [divebell_shared::store::table::Write]) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = std::result::Result<(), divebell_shared::store::table::TableError>> + std::marker::Send + 'async_trait>> where Implementor: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { <Implementor as divebell_shared::store::table::Table>::write(a0, a1) }
};

// divebell_shared::store::table::TableError
const _: () = {
    use divebell_shared::store::table::TableError as _;
    fn build_Refused(_0: usize) -> divebell_shared::store::table::TableError { divebell_shared::store::table::TableError::Refused(_0) }
    fn build_Unavailable(_0: std::string::String) -> divebell_shared::store::table::TableError { divebell_shared::store::table::TableError::Unavailable(_0) }
    fn each(value: divebell_shared::store::table::TableError) { use divebell_shared::store::table::TableError::*; match value { Refused { .. } | Unavailable { .. } => {} } }
};

// divebell_shared::store::table::Write
const _: () = {
    use divebell_shared::store::table::Write as _;
    fn build_Put(_0: divebell_shared::store::table::Item, _1: divebell_shared::store::table::Guard) -> divebell_shared::store::table::Write { divebell_shared::store::table::Write::Put(_0, _1) }
    fn build_Delete(_0: divebell_shared::store::table::Key, _1: divebell_shared::store::table::Guard) -> divebell_shared::store::table::Write { divebell_shared::store::table::Write::Delete(_0, _1) }
    fn build_Add(_key: divebell_shared::store::table::Key, _amount: i64, _ceiling: std::option::Option<i64>) -> divebell_shared::store::table::Write { divebell_shared::store::table::Write::Add { key: _key, amount: _amount, ceiling: _ceiling } }
    fn each(value: divebell_shared::store::table::Write) { use divebell_shared::store::table::Write::*; match value { Put { .. } | Delete { .. } | Add { .. } => {} } }
    fn call_key<'this>(a0: &'this divebell_shared::store::table::Write) -> &'this divebell_shared::store::table::Key { <divebell_shared::store::table::Write>::key(a0) }
    fn call_is_allowed_over<'this>(a0: &'this divebell_shared::store::table::Write, a1: std::option::Option<&divebell_shared::store::table::Item>) -> bool { <divebell_shared::store::table::Write>::is_allowed_over(a0, a1) }
};

// divebell_shared::store::table::check_limits
const _: () = {
    use divebell_shared::store::table::check_limits as _;
    fn call_check_limits(a0: &[divebell_shared::store::table::Write]) -> std::result::Result<(), divebell_shared::store::table::TableError> { divebell_shared::store::table::check_limits(a0) }
};

// divebell_shared::telemetry
const _: () = {
    use divebell_shared::telemetry as _;
};

// divebell_shared::telemetry::Host
const _: () = {
    use divebell_shared::telemetry::Host as _;
    fn build_Command() -> divebell_shared::telemetry::Host { divebell_shared::telemetry::Host::Command }
    fn build_Server() -> divebell_shared::telemetry::Host { divebell_shared::telemetry::Host::Server }
    fn build_Function() -> divebell_shared::telemetry::Host { divebell_shared::telemetry::Host::Function }
    fn each(value: divebell_shared::telemetry::Host) { use divebell_shared::telemetry::Host::*; match value { Command { .. } | Server { .. } | Function { .. } => {} } }
};

// divebell_shared::telemetry::Trace
const _: () = {
    use divebell_shared::telemetry::Trace as _;
    fn call_current() -> std::option::Option<divebell_shared::telemetry::Trace> { <divebell_shared::telemetry::Trace>::current() }
    fn call_request_id(a0: divebell_shared::telemetry::Trace) -> std::string::String { <divebell_shared::telemetry::Trace>::request_id(a0) }
    fn call_within<T>(a0: tracing::Span, a1: std::option::Option<divebell_shared::telemetry::Trace>, a2: impl std::future::Future<Output = T>) -> impl std::future::Future<Output = T> { <divebell_shared::telemetry::Trace>::within::<T>(a0, a1, a2) }
};

// divebell_shared::telemetry::flush
const _: () = {
    use divebell_shared::telemetry::flush as _;
    async fn call_flush() { divebell_shared::telemetry::flush().await }
    fn spawn_flush() { is_send(divebell_shared::telemetry::flush()) }
};

// divebell_shared::telemetry::init
const _: () = {
    use divebell_shared::telemetry::init as _;
    fn call_init(a0: &divebell_shared::settings::Vars, a1: divebell_shared::telemetry::Host) -> std::result::Result<(), divebell_shared::settings::Error> { divebell_shared::telemetry::init(a0, a1) }
};

// divebell_shared::telemetry::metrics
const _: () = {
    use divebell_shared::telemetry::metrics as _;
};

// divebell_shared::telemetry::metrics::CHORES
const _: () = {
    use divebell_shared::telemetry::metrics::CHORES as _;
    fn read() -> &'static divebell_shared::telemetry::metrics::Timer { &divebell_shared::telemetry::metrics::CHORES }
};

// divebell_shared::telemetry::metrics::Count
const _: () = {
    use divebell_shared::telemetry::metrics::Count as _;
    fn call_add<'this>(a0: &'this divebell_shared::telemetry::metrics::Count, a1: u64, a2: divebell_shared::telemetry::metrics::Labels<'_>) { <divebell_shared::telemetry::metrics::Count>::add(a0, a1, a2) }
};

// divebell_shared::telemetry::metrics::Labels
const _: () = {
    use divebell_shared::telemetry::metrics::Labels as _;
    fn alias<'a>(value: divebell_shared::telemetry::metrics::Labels<'a>) -> &'a [(&'static str, &'a str)] { value }
};

// divebell_shared::telemetry::metrics::Level
const _: () = {
    use divebell_shared::telemetry::metrics::Level as _;
    fn call_set<'this>(a0: &'this divebell_shared::telemetry::metrics::Level, a1: u64, a2: divebell_shared::telemetry::metrics::Labels<'_>) { <divebell_shared::telemetry::metrics::Level>::set(a0, a1, a2) }
};

// divebell_shared::telemetry::metrics::PHASES
const _: () = {
    use divebell_shared::telemetry::metrics::PHASES as _;
    fn read() -> &'static divebell_shared::telemetry::metrics::Timer { &divebell_shared::telemetry::metrics::PHASES }
};

// divebell_shared::telemetry::metrics::QUEUED
const _: () = {
    use divebell_shared::telemetry::metrics::QUEUED as _;
    fn read() -> &'static divebell_shared::telemetry::metrics::Level { &divebell_shared::telemetry::metrics::QUEUED }
};

// divebell_shared::telemetry::metrics::REQUESTS
const _: () = {
    use divebell_shared::telemetry::metrics::REQUESTS as _;
    fn read() -> &'static divebell_shared::telemetry::metrics::Timer { &divebell_shared::telemetry::metrics::REQUESTS }
};

// divebell_shared::telemetry::metrics::Timer
const _: () = {
    use divebell_shared::telemetry::metrics::Timer as _;
    fn call_record<'this>(a0: &'this divebell_shared::telemetry::metrics::Timer, a1: std::time::Duration, a2: divebell_shared::telemetry::metrics::Labels<'_>) { <divebell_shared::telemetry::metrics::Timer>::record(a0, a1, a2) }
};

// divebell_shared::telemetry::prometheus_text
const _: () = {
    use divebell_shared::telemetry::prometheus_text as _;
    fn call_prometheus_text() -> std::string::String { divebell_shared::telemetry::prometheus_text() }
};

// divebell_shared::text
const _: () = {
    use divebell_shared::text as _;
};

// divebell_shared::text::Error
const _: () = {
    use divebell_shared::text::Error as _;
    fn build_NotUtf8(_line: usize, _byte: u8) -> divebell_shared::text::Error { divebell_shared::text::Error::NotUtf8 { line: _line, byte: _byte } }
    fn build_BrokenUtf16() -> divebell_shared::text::Error { divebell_shared::text::Error::BrokenUtf16 }
    fn build_Utf32() -> divebell_shared::text::Error { divebell_shared::text::Error::Utf32 }
    fn build_Nul(_line: usize) -> divebell_shared::text::Error { divebell_shared::text::Error::Nul { line: _line } }
    fn each(value: divebell_shared::text::Error) { use divebell_shared::text::Error::*; match value { NotUtf8 { .. } | BrokenUtf16 { .. } | Utf32 { .. } | Nul { .. } => {} } }
};

// divebell_shared::text::counted
const _: () = {
    use divebell_shared::text::counted as _;
    fn call_counted(a0: u64, a1: &str) -> std::string::String { divebell_shared::text::counted(a0, a1) }
};

// divebell_shared::text::decode
const _: () = {
    use divebell_shared::text::decode as _;
    fn call_decode(a0: &[u8]) -> std::result::Result<std::string::String, divebell_shared::text::Error> { divebell_shared::text::decode(a0) }
};

// divebell_shared::text::printable
const _: () = {
    use divebell_shared::text::printable as _;
    fn call_printable(a0: &str, a1: usize) -> std::string::String { divebell_shared::text::printable(a0, a1) }
};

// divebell_shared::text::spelt
const _: () = {
    use divebell_shared::text::spelt as _;
    fn call_spelt(a0: &serde_json::Value) -> std::string::String { divebell_shared::text::spelt(a0) }
};

// divebell_shared::text::with_causes
const _: () = {
    use divebell_shared::text::with_causes as _;
    fn call_with_causes(a0: &dyn std::error::Error) -> std::string::String { divebell_shared::text::with_causes(a0) }
};

// divebell_shared::vault
const _: () = {
    use divebell_shared::vault as _;
};

// divebell_shared::vault::AssetFile
const _: () = {
    use divebell_shared::vault::AssetFile as _;
    fn build(_vault: divebell_shared::vault::VaultName, _cid: divebell_shared::vault::Cid, _publisher: std::option::Option<divebell_shared::crypto::Address>, _is_published_by_provider: bool, _is_compute_only: bool) -> divebell_shared::vault::AssetFile { divebell_shared::vault::AssetFile { vault: _vault, cid: _cid, publisher: _publisher, is_published_by_provider: _is_published_by_provider, is_compute_only: _is_compute_only } }
};

// divebell_shared::vault::Authorship
const _: () = {
    use divebell_shared::vault::Authorship as _;
    fn build(_scheme: divebell_shared::vault::Scheme, _signer: divebell_shared::crypto::Address, _signature: std::string::String, _job: std::option::Option<divebell_shared::job::JobId>) -> divebell_shared::vault::Authorship { divebell_shared::vault::Authorship { scheme: _scheme, signer: _signer, signature: _signature, job: _job } }
    fn call_proved(a0: divebell_shared::vault::Scheme, a1: divebell_shared::crypto::Address, a2: divebell_shared::crypto::Signature, a3: divebell_shared::crypto::Hash) -> std::option::Option<divebell_shared::vault::Authorship> { <divebell_shared::vault::Authorship>::proved(a0, a1, a2, a3) }
};

// divebell_shared::vault::Cid
const _: () = {
    use divebell_shared::vault::Cid as _;
};

// divebell_shared::vault::Content
const _: () = {
    use divebell_shared::vault::Content as _;
    fn build(_cid: divebell_shared::vault::Cid, _sha256: std::string::String, _size: u64, _keccak: std::option::Option<divebell_shared::crypto::Hash>) -> divebell_shared::vault::Content { divebell_shared::vault::Content { cid: _cid, sha256: _sha256, size: _size, keccak: _keccak } }
};

// divebell_shared::vault::ContentHasher
const _: () = {
    use divebell_shared::vault::ContentHasher as _;
    fn call_with_keccak() -> divebell_shared::vault::ContentHasher { <divebell_shared::vault::ContentHasher>::with_keccak() }
    fn call_update<'this>(a0: &'this mut divebell_shared::vault::ContentHasher, a1: &[u8]) { <divebell_shared::vault::ContentHasher>::update(a0, a1) }
    fn call_finish(a0: divebell_shared::vault::ContentHasher) -> divebell_shared::vault::Content { <divebell_shared::vault::ContentHasher>::finish(a0) }
};

// divebell_shared::vault::Event
const _: () = {
    use divebell_shared::vault::Event as _;
    fn build(_vault: divebell_shared::vault::VaultName, _file: divebell_shared::vault::File, _authorship: divebell_shared::vault::Authorship, _written_at: divebell_shared::Timestamp, _hot_until: std::option::Option<divebell_shared::Timestamp>, _is_archived: bool, _is_pinned: bool) -> divebell_shared::vault::Event { divebell_shared::vault::Event { vault: _vault, file: _file, authorship: _authorship, written_at: _written_at, hot_until: _hot_until, is_archived: _is_archived, is_pinned: _is_pinned } }
};

// divebell_shared::vault::File
const _: () = {
    use divebell_shared::vault::File as _;
    fn build(_cid: divebell_shared::vault::Cid, _sha256: std::string::String, _size: u64, _name: divebell_shared::vault::FileName, _timestamp: u64) -> divebell_shared::vault::File { divebell_shared::vault::File { cid: _cid, sha256: _sha256, size: _size, name: _name, timestamp: _timestamp } }
    fn call_new(a0: &divebell_shared::vault::Content, a1: divebell_shared::vault::FileName, a2: u64) -> divebell_shared::vault::File { <divebell_shared::vault::File>::new(a0, a1, a2) }
};

// divebell_shared::vault::FileName
const _: () = {
    use divebell_shared::vault::FileName as _;
    fn call_escaped<'this>(a0: &'this divebell_shared::vault::FileName) -> std::string::String { <divebell_shared::vault::FileName>::escaped(a0) }
    fn call_flatten(a0: &str) -> divebell_shared::vault::FileName { <divebell_shared::vault::FileName>::flatten(a0) }
};

// divebell_shared::vault::Limits
const _: () = {
    use divebell_shared::vault::Limits as _;
    fn build(_vaults: u32, _bytes: u64) -> divebell_shared::vault::Limits { divebell_shared::vault::Limits { vaults: _vaults, bytes: _bytes } }
};

// divebell_shared::vault::MAX_FILE_BYTES
const _: () = {
    use divebell_shared::vault::MAX_FILE_BYTES as _;
    const _: u64 = divebell_shared::vault::MAX_FILE_BYTES;
};

// divebell_shared::vault::Origin
const _: () = {
    use divebell_shared::vault::Origin as _;
    fn build_File<'a>(_0: &'a std::path::Path) -> divebell_shared::vault::Origin<'a> { divebell_shared::vault::Origin::File(_0) }
    fn build_Blob<'a>(_0: &'a str) -> divebell_shared::vault::Origin<'a> { divebell_shared::vault::Origin::Blob(_0) }
    fn each<'a>(value: divebell_shared::vault::Origin<'a>) { use divebell_shared::vault::Origin::*; match value { File { .. } | Blob { .. } => {} } }
};

// divebell_shared::vault::Refusal
const _: () = {
    use divebell_shared::vault::Refusal as _;
    fn build_NoSuchVault(_0: divebell_shared::vault::VaultName) -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::NoSuchVault(_0) }
    fn build_NoSuchEvent() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::NoSuchEvent }
    fn build_NoSuchUpload() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::NoSuchUpload }
    fn build_Exists() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::Exists }
    fn build_NamespaceTaken() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::NamespaceTaken }
    fn build_NamespaceReserved() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::NamespaceReserved }
    fn build_NotOwner(_0: divebell_shared::crypto::Address) -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::NotOwner(_0) }
    fn build_BareSignature() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::BareSignature }
    fn build_Empty() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::Empty }
    fn build_TooLarge() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::TooLarge }
    fn build_OtherContent(_0: divebell_shared::vault::Cid) -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::OtherContent(_0) }
    fn build_Quota(_0: std::string::String) -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::Quota(_0) }
    fn build_PublicRules() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::PublicRules }
    fn build_WrongRevision(_0: u64) -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::WrongRevision(_0) }
    fn build_TooManyEvents(_0: usize) -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::TooManyEvents(_0) }
    fn build_Incomplete() -> divebell_shared::vault::Refusal { divebell_shared::vault::Refusal::Incomplete }
    fn each(value: divebell_shared::vault::Refusal) { use divebell_shared::vault::Refusal::*; match value { NoSuchVault { .. } | NoSuchEvent { .. } | NoSuchUpload { .. } | Exists { .. } | NamespaceTaken { .. } | NamespaceReserved { .. } | NotOwner { .. } | BareSignature { .. } | Empty { .. } | TooLarge { .. } | OtherContent { .. } | Quota { .. } | PublicRules { .. } | WrongRevision { .. } | TooManyEvents { .. } | Incomplete { .. } => {} } }
};

// divebell_shared::vault::Rules
const _: () = {
    use divebell_shared::vault::Rules as _;
    fn build(_allow: std::vec::Vec<std::string::String>, _deny: std::vec::Vec<std::string::String>, _algorithms: std::vec::Vec<std::string::String>, _network: bool, _public_results: bool, _output: divebell_shared::policy::OutputPolicy) -> divebell_shared::vault::Rules { divebell_shared::vault::Rules { allow: _allow, deny: _deny, algorithms: _algorithms, network: _network, public_results: _public_results, output: _output } }
    fn call_from_json(a0: serde_json::Value) -> std::result::Result<divebell_shared::vault::Rules, std::string::String> { <divebell_shared::vault::Rules>::from_json(a0) }
};

// divebell_shared::vault::Scheme
const _: () = {
    use divebell_shared::vault::Scheme as _;
    fn build_Basin() -> divebell_shared::vault::Scheme { divebell_shared::vault::Scheme::Basin }
    fn build_Divebell() -> divebell_shared::vault::Scheme { divebell_shared::vault::Scheme::Divebell }
    fn each(value: divebell_shared::vault::Scheme) { use divebell_shared::vault::Scheme::*; match value { Basin { .. } | Divebell { .. } => {} } }
};

// divebell_shared::vault::Upload
const _: () = {
    use divebell_shared::vault::Upload as _;
    fn field_id(value: divebell_shared::vault::Upload) -> *const std::string::String { &raw const value.id }
    fn field_vault(value: divebell_shared::vault::Upload) -> *const divebell_shared::vault::VaultName { &raw const value.vault }
    fn field_state(value: divebell_shared::vault::Upload) -> *const divebell_shared::vault::UploadState { &raw const value.state }
    fn field_until(value: divebell_shared::vault::Upload) -> *const divebell_shared::Timestamp { &raw const value.until }
};

// divebell_shared::vault::UploadPlan
const _: () = {
    use divebell_shared::vault::UploadPlan as _;
    fn build(_id: std::string::String, _part_bytes: u64, _urls: std::vec::Vec<std::string::String>) -> divebell_shared::vault::UploadPlan { divebell_shared::vault::UploadPlan { id: _id, part_bytes: _part_bytes, urls: _urls } }
};

// divebell_shared::vault::UploadState
const _: () = {
    use divebell_shared::vault::UploadState as _;
    fn build_Open() -> divebell_shared::vault::UploadState { divebell_shared::vault::UploadState::Open }
    fn build_Verifying() -> divebell_shared::vault::UploadState { divebell_shared::vault::UploadState::Verifying }
    fn build_Stored(_repeat: bool) -> divebell_shared::vault::UploadState { divebell_shared::vault::UploadState::Stored { repeat: _repeat } }
    fn build_Refused(_reason: std::string::String) -> divebell_shared::vault::UploadState { divebell_shared::vault::UploadState::Refused { reason: _reason } }
    fn each(value: divebell_shared::vault::UploadState) { use divebell_shared::vault::UploadState::*; match value { Open { .. } | Verifying { .. } | Stored { .. } | Refused { .. } => {} } }
};

// divebell_shared::vault::Vault
const _: () = {
    use divebell_shared::vault::Vault as _;
    fn build(_name: divebell_shared::vault::VaultName, _owner: divebell_shared::crypto::Address, _cache_minutes: std::option::Option<u32>, _takes_basin_writes: bool, _rules: std::option::Option<divebell_shared::vault::Rules>, _created_at: divebell_shared::Timestamp, _revision: u64) -> divebell_shared::vault::Vault { divebell_shared::vault::Vault { name: _name, owner: _owner, cache_minutes: _cache_minutes, takes_basin_writes: _takes_basin_writes, rules: _rules, created_at: _created_at, revision: _revision } }
    fn call_is_readable_by<'this>(a0: &'this divebell_shared::vault::Vault, a1: std::option::Option<divebell_shared::crypto::Address>) -> bool { <divebell_shared::vault::Vault>::is_readable_by(a0, a1) }
};

// divebell_shared::vault::VaultName
const _: () = {
    use divebell_shared::vault::VaultName as _;
    fn call_namespace<'this>(a0: &'this divebell_shared::vault::VaultName) -> &'this str { <divebell_shared::vault::VaultName>::namespace(a0) }
    fn call_for_results_of(a0: divebell_shared::crypto::Address) -> divebell_shared::vault::VaultName { <divebell_shared::vault::VaultName>::for_results_of(a0) }
    fn call_dataset<'this>(a0: &'this divebell_shared::vault::VaultName) -> std::string::String { <divebell_shared::vault::VaultName>::dataset(a0) }
};

// divebell_shared::vault::Vaults
const _: () = {
    use divebell_shared::vault::Vaults as _;
    fn call_draft<'this>(a0: &'this divebell_shared::vault::Vaults, a1: divebell_shared::vault::VaultName, a2: divebell_shared::crypto::Address) -> divebell_shared::vault::Vault { <divebell_shared::vault::Vaults>::draft(a0, a1, a2) }
    async fn call_create<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Vault) -> std::result::Result<std::result::Result<bool, divebell_shared::vault::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::create(a0, a1).await }
    fn spawn_create<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Vault) { is_send(<divebell_shared::vault::Vaults>::create(a0, a1)) }
    async fn call_for_results<'this>(a0: &'this divebell_shared::vault::Vaults, a1: divebell_shared::crypto::Address) -> std::result::Result<std::result::Result<divebell_shared::vault::Vault, divebell_shared::vault::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::for_results(a0, a1).await }
    fn spawn_for_results<'this>(a0: &'this divebell_shared::vault::Vaults, a1: divebell_shared::crypto::Address) { is_send(<divebell_shared::vault::Vaults>::for_results(a0, a1)) }
    async fn call_find<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName) -> std::result::Result<std::result::Result<divebell_shared::vault::Vault, divebell_shared::vault::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::find(a0, a1).await }
    fn spawn_find<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName) { is_send(<divebell_shared::vault::Vaults>::find(a0, a1)) }
    async fn call_set_rules<'this>(a0: &'this divebell_shared::vault::Vaults, a1: divebell_shared::vault::Vault, a2: u64, a3: divebell_shared::vault::Rules) -> std::result::Result<std::result::Result<divebell_shared::vault::Vault, divebell_shared::vault::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::set_rules(a0, a1, a2, a3).await }
    fn spawn_set_rules<'this>(a0: &'this divebell_shared::vault::Vaults, a1: divebell_shared::vault::Vault, a2: u64, a3: divebell_shared::vault::Rules) { is_send(<divebell_shared::vault::Vaults>::set_rules(a0, a1, a2, a3)) }
    async fn call_write<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Vault, a2: divebell_shared::vault::File, a3: divebell_shared::vault::Authorship, a4: divebell_shared::vault::Origin<'_>) -> std::result::Result<std::result::Result<divebell_shared::vault::Written, divebell_shared::vault::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::write(a0, a1, a2, a3, a4).await }
    fn spawn_write<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Vault, a2: divebell_shared::vault::File, a3: divebell_shared::vault::Authorship, a4: divebell_shared::vault::Origin<'_>) { is_send(<divebell_shared::vault::Vaults>::write(a0, a1, a2, a3, a4)) }
    async fn call_hash_blob<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &str) -> std::result::Result<divebell_shared::vault::Content, divebell_shared::blobs::Error> { <divebell_shared::vault::Vaults>::hash_blob(a0, a1).await }
    fn spawn_hash_blob<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &str) { is_send(<divebell_shared::vault::Vaults>::hash_blob(a0, a1)) }
    async fn call_open<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Cid, a3: std::option::Option<std::ops::Range<u64>>) -> std::result::Result<divebell_shared::blobs::ByteStream, divebell_shared::blobs::Error> { <divebell_shared::vault::Vaults>::open(a0, a1, a2, a3).await }
    fn spawn_open<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Cid, a3: std::option::Option<std::ops::Range<u64>>) { is_send(<divebell_shared::vault::Vaults>::open(a0, a1, a2, a3)) }
    async fn call_url<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Event, a2: &str) -> std::result::Result<std::option::Option<std::string::String>, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::url(a0, a1, a2).await }
    fn spawn_url<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Event, a2: &str) { is_send(<divebell_shared::vault::Vaults>::url(a0, a1, a2)) }
    async fn call_archive<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Cid, a3: std::option::Option<&divebell_shared::ipfs::IpfsNode>) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::archive(a0, a1, a2, a3).await }
    fn spawn_archive<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName, a2: divebell_shared::vault::Cid, a3: std::option::Option<&divebell_shared::ipfs::IpfsNode>) { is_send(<divebell_shared::vault::Vaults>::archive(a0, a1, a2, a3)) }
    async fn call_begin_upload<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Vault, a2: (divebell_shared::vault::Cid, u64, divebell_shared::vault::FileName, u64), a3: divebell_shared::vault::Authorship) -> std::result::Result<std::result::Result<std::option::Option<divebell_shared::vault::UploadPlan>, divebell_shared::vault::Refusal>, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::begin_upload(a0, a1, a2, a3).await }
    fn spawn_begin_upload<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::Vault, a2: (divebell_shared::vault::Cid, u64, divebell_shared::vault::FileName, u64), a3: divebell_shared::vault::Authorship) { is_send(<divebell_shared::vault::Vaults>::begin_upload(a0, a1, a2, a3)) }
    async fn call_finish_upload<'this>(a0: &'this divebell_shared::vault::Vaults, a1: divebell_shared::vault::Upload) -> std::result::Result<divebell_shared::vault::Upload, divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::finish_upload(a0, a1).await }
    fn spawn_finish_upload<'this>(a0: &'this divebell_shared::vault::Vaults, a1: divebell_shared::vault::Upload) { is_send(<divebell_shared::vault::Vaults>::finish_upload(a0, a1)) }
    async fn call_settle_upload<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName, a2: &str) -> std::result::Result<(), divebell_shared::orchestrator::Error> { <divebell_shared::vault::Vaults>::settle_upload(a0, a1, a2).await }
    fn spawn_settle_upload<'this>(a0: &'this divebell_shared::vault::Vaults, a1: &divebell_shared::vault::VaultName, a2: &str) { is_send(<divebell_shared::vault::Vaults>::settle_upload(a0, a1, a2)) }
};

// divebell_shared::vault::Window
const _: () = {
    use divebell_shared::vault::Window as _;
    fn build(_from: std::option::Option<u64>, _until: std::option::Option<u64>) -> divebell_shared::vault::Window { divebell_shared::vault::Window { from: _from, until: _until } }
    fn call_contains(a0: divebell_shared::vault::Window, a1: u64) -> bool { <divebell_shared::vault::Window>::contains(a0, a1) }
};

// divebell_shared::vault::Written
const _: () = {
    use divebell_shared::vault::Written as _;
    fn build(_event: divebell_shared::vault::Event, _repeat: bool) -> divebell_shared::vault::Written { divebell_shared::vault::Written { event: _event, repeat: _repeat } }
};

// divebell_shared::vault::parse_time
const _: () = {
    use divebell_shared::vault::parse_time as _;
    fn call_parse_time(a0: &str) -> std::result::Result<u64, &'static str> { divebell_shared::vault::parse_time(a0) }
};

// divebell_shared::vault::write_digest
const _: () = {
    use divebell_shared::vault::write_digest as _;
    fn call_write_digest(a0: &divebell_shared::vault::VaultName, a1: &divebell_shared::vault::FileName, a2: u64, a3: divebell_shared::vault::Cid) -> divebell_shared::crypto::Hash { divebell_shared::vault::write_digest(a0, a1, a2, a3) }
};

// divebell_shared::web
const _: () = {
    use divebell_shared::web as _;
};

// divebell_shared::web::last_segment
const _: () = {
    use divebell_shared::web::last_segment as _;
    fn call_last_segment(a0: &url::Url) -> std::option::Option<std::string::String> { divebell_shared::web::last_segment(a0) }
};

// divebell_shared::web::parse
const _: () = {
    use divebell_shared::web::parse as _;
    fn call_parse(a0: &str) -> std::option::Option<url::Url> { divebell_shared::web::parse(a0) }
};

// divebell_shared::web::under
const _: () = {
    use divebell_shared::web::under as _;
    fn call_under(a0: &url::Url, a1: &str) -> url::Url { divebell_shared::web::under(a0, a1) }
};

// The trait implementations of divebell_shared
const _: () = {
    { fn needs() where divebell_shared::Clock: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::Secret: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::Secret: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::Timestamp: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::ops::Add<std::time::Duration, Output = divebell_shared::Timestamp> + std::ops::Sub<std::time::Duration, Output = divebell_shared::Timestamp> {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::Timestamp: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::aws::Aws: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::blobs::DirectoryBlobs: divebell_shared::blobs::Blobs + std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::blobs::Error: std::convert::From<std::io::Error> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::blobs::Part: std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::blobs::S3Blobs: divebell_shared::blobs::Blobs + std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::BridgeRequest: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::chain::BridgeRequest: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::chain::Call: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::CallFault: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::Chain: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::Chains: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::ContractCall: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::chain::ContractCall: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::chain::DeliveryProof: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::Error: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::NftEvent: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::OrderReused: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::OrderStarted: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::Receipt: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::chain::Receipt: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::chain::Reply: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::chain::Reply: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::chain::RequestState: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::ResultType: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::chain::ResultType: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::chain::Sent: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::chain::Sent: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::chain::Step: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::chain::ViewFunction: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::crypto::Address: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = divebell_shared::crypto::ParseHexError> {} fn has() { needs() } }
    { fn needs() where divebell_shared::crypto::Address: std::fmt::Display, divebell_shared::crypto::Address: serde::Serialize {} fn has() where divebell_shared::crypto::Address: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::crypto::Address: std::str::FromStr, <divebell_shared::crypto::Address as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::crypto::Address: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::crypto::Address: std::str::FromStr, <divebell_shared::crypto::Address as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::crypto::Hash: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = divebell_shared::crypto::ParseHexError> {} fn has() { needs() } }
    { fn needs() where divebell_shared::crypto::Hash: std::fmt::Display, divebell_shared::crypto::Hash: serde::Serialize {} fn has() where divebell_shared::crypto::Hash: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::crypto::Hash: std::str::FromStr, <divebell_shared::crypto::Hash as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::crypto::Hash: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::crypto::Hash: std::str::FromStr, <divebell_shared::crypto::Hash as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::crypto::InvalidKey: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::crypto::Key: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = divebell_shared::crypto::InvalidKey> {} fn has() { needs() } }
    { fn needs() where divebell_shared::crypto::ParseHexError: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::crypto::SealError: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de, T>() where divebell_shared::crypto::Sealed<T>: serde::Deserialize<'de> {} fn has<'de, T>() { needs::<'de, T>() } }
    { fn needs<T: std::clone::Clone>() where divebell_shared::crypto::Sealed<T>: std::clone::Clone {} fn has<T: std::clone::Clone>() { needs::<T>() } }
    { fn needs<T: std::cmp::Eq>() where divebell_shared::crypto::Sealed<T>: std::cmp::Eq {} fn has<T: std::cmp::Eq>() { needs::<T>() } }
    { fn needs<T: std::cmp::PartialEq>() where divebell_shared::crypto::Sealed<T>: std::cmp::PartialEq {} fn has<T: std::cmp::PartialEq>() { needs::<T>() } }
    { fn needs<T>() where divebell_shared::crypto::Sealed<T>: serde::Serialize + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has<T>() { needs::<T>() } }
    { fn needs() where divebell_shared::crypto::SealingKey: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = divebell_shared::crypto::ParseHexError> {} fn has() { needs() } }
    { fn needs() where divebell_shared::crypto::Signature: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = divebell_shared::crypto::ParseHexError> {} fn has() { needs() } }
    { fn needs() where divebell_shared::environment::Environment: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::environment::Environment: std::default::Default, divebell_shared::environment::Environment: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::environment::Environment: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_shared::environment::FreeTerms: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::environment::FreeTerms: std::default::Default, divebell_shared::environment::FreeTerms: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::environment::FreeTerms: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_shared::ipfs::Error: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ipfs::IpfsNode: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::job::Cause: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Cause: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Command: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Command: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Constraint: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Constraint: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::CreateAs: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::CreateAs: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Destination: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Destination: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Ending: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Ending: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Engine: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Engine: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::EngineKind: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::EngineKind: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Event: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Event: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Execution: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Execution: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::ExecutionId: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = &'static str> {} fn has() { needs() } }
    { fn needs() where divebell_shared::job::ExecutionId: std::fmt::Display, divebell_shared::job::ExecutionId: serde::Serialize {} fn has() where divebell_shared::job::ExecutionId: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::job::ExecutionId: std::str::FromStr, <divebell_shared::job::ExecutionId as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::job::ExecutionId: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::job::ExecutionId: std::str::FromStr, <divebell_shared::job::ExecutionId as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::job::ExecutionState: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::ExecutionState: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Handover: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Handover: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::HandoverState: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::HandoverState: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Hold: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Hold: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Input: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Input: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::InvalidJobId: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::job::Job: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Job: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::JobId: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::convert::From<u128> + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = divebell_shared::job::InvalidJobId> {} fn has() { needs() } }
    { fn needs() where divebell_shared::job::JobId: std::fmt::Display, divebell_shared::job::JobId: serde::Serialize {} fn has() where divebell_shared::job::JobId: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::job::JobId: std::str::FromStr, <divebell_shared::job::JobId as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::job::JobId: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::job::JobId: std::str::FromStr, <divebell_shared::job::JobId as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::job::JobSpec: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::job::JobState: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::JobState: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::JobType: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::JobType: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Manifest: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Manifest: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Node: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Node: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::OceanTerms: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::OceanTerms: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Operator: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Operator: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Outcome: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Outcome: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Oversight: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Oversight: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Partitioning: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Partitioning: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Phase: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Phase: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Progress: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Progress: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Publisher: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Publisher: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Release: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Release: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Resources: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Resources: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::ResultFile: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::ResultFile: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::ResultPath: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::ResultPath: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Role: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Role: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Rules: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Rules: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::S3Location: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::S3Location: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::S3Source: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::S3Source: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Seat: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Seat: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Selection: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Selection: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Source: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Source: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Stake: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Stake: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Task: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Task: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::Timeouts: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::Timeouts: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::job::VaultInput: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::job::VaultInput: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::jobfile::Parsed: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::jobfile::Problem: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::asset::Asset: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::asset::AssetState: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::asset::AssetState: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::asset::Did: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = &'static str> {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::asset::Did: std::fmt::Display, divebell_shared::ocean::asset::Did: serde::Serialize {} fn has() where divebell_shared::ocean::asset::Did: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::asset::Did: std::str::FromStr, <divebell_shared::ocean::asset::Did as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::ocean::asset::Did: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::ocean::asset::Did: std::str::FromStr, <divebell_shared::ocean::asset::Did as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::asset::Malformed: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::asset::Service: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::asset::Service: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::container::Container: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::container::ContainerFault: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::document::Fault: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::document::Publication: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::document::Published: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::fee::Fee: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::fee::Price: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::fee::Price: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::fee::Purpose: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::fee::Purpose: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::fee::SignedFee: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::files::Fault: std::cmp::Eq + std::cmp::PartialEq + std::convert::From<divebell_shared::chain::CallFault> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::files::Fetch: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::files::Fetch: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::files::FileObject: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::files::HttpFetch: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::files::HttpFetch: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs<'a>() where divebell_shared::ocean::layout::Algorithm<'a>: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has<'a>() { needs::<'a>() } }
    { fn needs<'a>() where divebell_shared::ocean::layout::Dataset<'a>: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has<'a>() { needs::<'a>() } }
    { fn needs() where divebell_shared::ocean::nonce::InvalidNonce: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::nonce::Nonce: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::convert::From<u64> + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = divebell_shared::ocean::nonce::InvalidNonce> {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::nonce::Nonce: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::order::Fault: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::order::Order: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::parameters::Fault: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::parameters::Parameters: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::peer::PeerFile: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::peer::PeerFile: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::peer::PeerService: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::peer::PeerService: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::token::Claims: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::ocean::token::Claims: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::ocean::token::TokenError: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::ocean::token::TokenKey: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Admitted: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::BrokerConfig: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Claim: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Config: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Dequeued: std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Disposition: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Error: std::convert::From<divebell_shared::blobs::Error> + std::convert::From<divebell_shared::crypto::SealError> + std::convert::From<divebell_shared::ipfs::Error> + std::convert::From<divebell_shared::queue::Error> + std::convert::From<divebell_shared::store::Error> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Handle: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::HandleError: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Lease: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::LogPage: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Offer: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Orchestrator: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Purchase: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Redriven: schemars::JsonSchema + serde::Serialize + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::orchestrator::Redriven: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::orchestrator::Refusal: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Released: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Standing: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::orchestrator::Submission: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::origin::Error: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::origin::Guard: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::origin::LazyClient: std::default::Default + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::origin::Opened: std::marker::Send + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::origin::Origins: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::policy::Algorithm: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::policy::Budget: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::Budget: std::default::Default, divebell_shared::policy::Budget: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::policy::Budget: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::CopyCheck: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::CopyCheck: std::default::Default, divebell_shared::policy::CopyCheck: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::policy::CopyCheck: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::Credentials: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::Credentials: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::Dataset: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::policy::Denial: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::policy::EmptyTrust: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::policy::Filter: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::Filter: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::Logs: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::Logs: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::OutputPolicy: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::OutputPolicy: std::default::Default, divebell_shared::policy::OutputPolicy: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::policy::OutputPolicy: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::Private: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::policy::PublishedAlgorithm: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::policy::Review: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::Review: std::default::Default, divebell_shared::policy::Review: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::policy::Review: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::Tally: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::Tally: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::policy::Trust: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::policy::Trust: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::queue::Delivery: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::queue::Depth: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::queue::Depth: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::queue::Error: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::queue::Lane: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::queue::MemoryQueue: divebell_shared::queue::Queue + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::queue::Message: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::queue::Message: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::queue::Outgoing: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::queue::QueueName: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::queue::Receive: std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::queue::SqsQueue: divebell_shared::queue::Queue + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::receipt::Evidence: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::receipt::Evidence: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::receipt::Fault: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::receipt::InputCommitment: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::receipt::InputCommitment: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::receipt::Receipt: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::receipt::Receipt: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::receipt::Statement: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::receipt::Statement: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::scheduler::Config: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::scheduler::Plan: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::settings::Error: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<T>() where divebell_shared::settings::PerChain<T>: std::marker::Unpin {} fn has<T>() { needs::<T>() } }
    { fn needs<T>() where T: std::marker::Send, divebell_shared::settings::PerChain<T>: std::marker::Send {} fn has<T>() where T: std::marker::Send { needs::<T>() } }
    { fn needs<T>() where T: std::marker::Sync, divebell_shared::settings::PerChain<T>: std::marker::Sync {} fn has<T>() where T: std::marker::Sync { needs::<T>() } }
    { fn needs() where divebell_shared::settings::Vars: std::clone::Clone + std::default::Default + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<N: std::convert::Into<std::string::String>, V: std::convert::Into<std::string::String>>() where divebell_shared::settings::Vars: std::iter::FromIterator<(N, V)> {} fn has<N: std::convert::Into<std::string::String>, V: std::convert::Into<std::string::String>>() { needs::<N, V>() } }
    { fn needs() where divebell_shared::store::AuditEntry: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::AuditEntry: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::CatalogEntry: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::CatalogEntry: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::Chore: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::Chore: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::ChoreClaim: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::Cursor: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::Cursor: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::DdoFault: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::DdoFault: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::DeadLetter: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::DeadLetter: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::DueChore: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::DynamoTable: divebell_shared::store::table::Table + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::Error: std::convert::From<divebell_shared::store::table::TableError> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::Evaluation: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::Evaluation: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::LogStream: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::LogStream: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs<'de, T>() where T: serde::Deserialize<'de>, divebell_shared::store::Page<T>: serde::Deserialize<'de> {} fn has<'de, T>() where T: serde::Deserialize<'de> { needs::<'de, T>() } }
    { fn needs<T: std::clone::Clone>() where divebell_shared::store::Page<T>: std::clone::Clone {} fn has<T: std::clone::Clone>() { needs::<T>() } }
    { fn needs<T: std::cmp::PartialEq>() where divebell_shared::store::Page<T>: std::cmp::PartialEq {} fn has<T: std::cmp::PartialEq>() { needs::<T>() } }
    { fn needs<T: std::fmt::Debug>() where divebell_shared::store::Page<T>: std::fmt::Debug {} fn has<T: std::fmt::Debug>() { needs::<T>() } }
    { fn needs<T>() where T: schemars::JsonSchema, divebell_shared::store::Page<T>: schemars::JsonSchema {} fn has<T>() where T: schemars::JsonSchema { needs::<T>() } }
    { fn needs<T>() where T: serde::Serialize, divebell_shared::store::Page<T>: serde::Serialize {} fn has<T>() where T: serde::Serialize { needs::<T>() } }
    { fn needs<T>() where T: std::marker::Send, divebell_shared::store::Page<T>: std::marker::Send {} fn has<T>() where T: std::marker::Send { needs::<T>() } }
    { fn needs<T>() where T: std::marker::Sync, divebell_shared::store::Page<T>: std::marker::Sync {} fn has<T>() where T: std::marker::Sync { needs::<T>() } }
    { fn needs<T>() where T: std::marker::Unpin, divebell_shared::store::Page<T>: std::marker::Unpin {} fn has<T>() where T: std::marker::Unpin { needs::<T>() } }
    { fn needs() where divebell_shared::store::RequestRecord: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::RequestRecord: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::SqliteTable: divebell_shared::store::table::Table + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::Store: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::Trigger: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::store::Trigger: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::store::table::Guard: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::table::Index: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::table::Item: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::table::Key: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::table::Query: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::table::TableError: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::store::table::Write: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::telemetry::Host: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::telemetry::Trace: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = &'static str> {} fn has() { needs() } }
    { fn needs() where divebell_shared::telemetry::Trace: std::fmt::Display, divebell_shared::telemetry::Trace: serde::Serialize {} fn has() where divebell_shared::telemetry::Trace: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::telemetry::Trace: std::str::FromStr, <divebell_shared::telemetry::Trace as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::telemetry::Trace: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::telemetry::Trace: std::str::FromStr, <divebell_shared::telemetry::Trace as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::telemetry::metrics::Count: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::telemetry::metrics::Level: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::telemetry::metrics::Timer: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::text::Error: std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::AssetFile: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::AssetFile: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Authorship: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Authorship: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Cid: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = &'static str> {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::Cid: std::fmt::Display, divebell_shared::vault::Cid: serde::Serialize {} fn has() where divebell_shared::vault::Cid: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Cid: std::str::FromStr, <divebell_shared::vault::Cid as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::vault::Cid: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::vault::Cid: std::str::FromStr, <divebell_shared::vault::Cid as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Content: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::ContentHasher: std::default::Default + std::io::Write + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::Event: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Event: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::File: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::File: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::FileName: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = &'static str> {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::FileName: std::fmt::Display, divebell_shared::vault::FileName: serde::Serialize {} fn has() where divebell_shared::vault::FileName: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::vault::FileName: std::str::FromStr, <divebell_shared::vault::FileName as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::vault::FileName: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::vault::FileName: std::str::FromStr, <divebell_shared::vault::FileName as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Limits: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'a>() where divebell_shared::vault::Origin<'a>: std::clone::Clone + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has<'a>() { needs::<'a>() } }
    { fn needs() where divebell_shared::vault::Refusal: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::Rules: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Rules: std::default::Default, divebell_shared::vault::Rules: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::vault::Rules: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Scheme: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Scheme: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Upload: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Upload: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::UploadPlan: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::UploadPlan: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::UploadState: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::UploadState: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Vault: serde::Serialize + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Vault: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::VaultName: schemars::JsonSchema + std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = &'static str> {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::VaultName: std::fmt::Display, divebell_shared::vault::VaultName: serde::Serialize {} fn has() where divebell_shared::vault::VaultName: std::fmt::Display { needs() } }
    { fn needs<'de>() where divebell_shared::vault::VaultName: std::str::FromStr, <divebell_shared::vault::VaultName as std::str::FromStr>::Err: std::fmt::Display, divebell_shared::vault::VaultName: serde::Deserialize<'de> {} fn has<'de>() where divebell_shared::vault::VaultName: std::str::FromStr, <divebell_shared::vault::VaultName as std::str::FromStr>::Err: std::fmt::Display { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Vaults: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_shared::vault::Window: serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_shared::vault::Window: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_shared::vault::Written: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
};

// divebell_functions::App
const _: () = {
    use divebell_functions::App as _;
    fn call_new(a0: &divebell_shared::settings::Vars, a1: divebell_shared::orchestrator::Orchestrator) -> std::result::Result<std::sync::Arc<divebell_functions::App>, divebell_shared::settings::Error> { <divebell_functions::App>::new(a0, a1) }
    fn call_address<'this>(a0: &'this divebell_functions::App) -> divebell_shared::crypto::Address { <divebell_functions::App>::address(a0) }
    fn call_notices<'this>(a0: &'this divebell_functions::App) -> std::vec::Vec<&'static str> { <divebell_functions::App>::notices(a0) }
    async fn call_handle<'this>(a0: &'this divebell_functions::App, a1: &divebell_shared::queue::Delivery) -> divebell_shared::orchestrator::Disposition { <divebell_functions::App>::handle(a0, a1).await }
    fn spawn_handle<'this>(a0: &'this divebell_functions::App, a1: &divebell_shared::queue::Delivery) { is_send(<divebell_functions::App>::handle(a0, a1)) }
    async fn call_do_chores_for_ever<'this>(a0: &'this std::sync::Arc<divebell_functions::App>) -> std::convert::Infallible { <divebell_functions::App>::do_chores_for_ever(a0).await }
    fn spawn_do_chores_for_ever<'this>(a0: &'this std::sync::Arc<divebell_functions::App>) { is_send(<divebell_functions::App>::do_chores_for_ever(a0)) }
    async fn call_follow_chains_for_ever<'this>(a0: &'this divebell_functions::App) -> std::convert::Infallible { <divebell_functions::App>::follow_chains_for_ever(a0).await }
    fn spawn_follow_chains_for_ever<'this>(a0: &'this divebell_functions::App) { is_send(<divebell_functions::App>::follow_chains_for_ever(a0)) }
    fn call_router<'this>(a0: &'this std::sync::Arc<divebell_functions::App>) -> axum::Router { <divebell_functions::App>::router(a0) }
};

// divebell_functions::lambda
const _: () = {
    use divebell_functions::lambda as _;
};

// divebell_functions::lambda::Error
const _: () = {
    use divebell_functions::lambda::Error as _;
    fn same(value: divebell_functions::lambda::Error) -> lambda_runtime::Error { value }
};

// divebell_functions::lambda::serve_buffered
const _: () = {
    use divebell_functions::lambda::serve_buffered as _;
    async fn call_serve_buffered() -> std::result::Result<(), lambda_runtime::Error> { divebell_functions::lambda::serve_buffered().await }
};

// divebell_functions::lambda::serve_events
const _: () = {
    use divebell_functions::lambda::serve_events as _;
    async fn call_serve_events() -> std::result::Result<(), lambda_runtime::Error> { divebell_functions::lambda::serve_events().await }
};

// divebell_functions::lambda::serve_streamed
const _: () = {
    use divebell_functions::lambda::serve_streamed as _;
    async fn call_serve_streamed() -> std::result::Result<(), lambda_runtime::Error> { divebell_functions::lambda::serve_streamed().await }
};

// divebell_functions::routes
const _: () = {
    use divebell_functions::routes as _;
    fn call_routes() -> std::vec::Vec<(http::Method, &'static str)> { divebell_functions::routes() }
};

// divebell_functions::wire
const _: () = {
    use divebell_functions::wire as _;
};

// divebell_functions::wire::Attachment
const _: () = {
    use divebell_functions::wire::Attachment as _;
    fn build(_data: std::vec::Vec<u8>, _archive: bool) -> divebell_functions::wire::Attachment { divebell_functions::wire::Attachment { data: _data, archive: _archive } }
};

// divebell_functions::wire::AuditView
const _: () = {
    use divebell_functions::wire::AuditView as _;
    fn build(_entry: divebell_shared::store::AuditEntry, _ran: divebell_functions::wire::WhatRan) -> divebell_functions::wire::AuditView { divebell_functions::wire::AuditView { entry: _entry, ran: _ran } }
};

// divebell_functions::wire::Authorization
const _: () = {
    use divebell_functions::wire::Authorization as _;
    fn call_to_header<'this>(a0: &'this divebell_functions::wire::Authorization) -> std::string::String { <divebell_functions::wire::Authorization>::to_header(a0) }
};

// divebell_functions::wire::Change
const _: () = {
    use divebell_functions::wire::Change as _;
    fn build(_version: u32, _reason: std::option::Option<std::string::String>) -> divebell_functions::wire::Change { divebell_functions::wire::Change { version: _version, reason: _reason } }
};

// divebell_functions::wire::Created
const _: () = {
    use divebell_functions::wire::Created as _;
    fn build(_created: bool) -> divebell_functions::wire::Created { divebell_functions::wire::Created { created: _created } }
};

// divebell_functions::wire::Envelope
const _: () = {
    use divebell_functions::wire::Envelope as _;
    fn build(_v: u32, _authorization: std::string::String, _body: std::string::String) -> divebell_functions::wire::Envelope { divebell_functions::wire::Envelope { v: _v, authorization: _authorization, body: _body } }
    const _: u32 = <divebell_functions::wire::Envelope>::VERSION;
};

// divebell_functions::wire::EventDetails
const _: () = {
    use divebell_functions::wire::EventDetails as _;
    fn build(_vault: divebell_shared::vault::VaultName, _event: divebell_functions::wire::EventView) -> divebell_functions::wire::EventDetails { divebell_functions::wire::EventDetails { vault: _vault, event: _event } }
};

// divebell_functions::wire::EventView
const _: () = {
    use divebell_functions::wire::EventView as _;
    fn build(_cid: divebell_shared::vault::Cid, _timestamp: u64, _cache_expiry: std::option::Option<std::string::String>, _is_archived: bool, _is_pinned: bool, _filename: divebell_shared::vault::FileName, _size: u64, _sha256: std::string::String, _scheme: divebell_shared::vault::Scheme, _signer: divebell_shared::crypto::Address, _signature: std::string::String, _job: std::option::Option<divebell_shared::job::JobId>) -> divebell_functions::wire::EventView { divebell_functions::wire::EventView { cid: _cid, timestamp: _timestamp, cache_expiry: _cache_expiry, is_archived: _is_archived, is_pinned: _is_pinned, filename: _filename, size: _size, sha256: _sha256, scheme: _scheme, signer: _signer, signature: _signature, job: _job } }
};

// divebell_functions::wire::ExecutionStage
const _: () = {
    use divebell_functions::wire::ExecutionStage as _;
    fn build_Pending() -> divebell_functions::wire::ExecutionStage { divebell_functions::wire::ExecutionStage::Pending }
    fn build_Active() -> divebell_functions::wire::ExecutionStage { divebell_functions::wire::ExecutionStage::Active }
    fn build_Ended() -> divebell_functions::wire::ExecutionStage { divebell_functions::wire::ExecutionStage::Ended }
    fn each(value: divebell_functions::wire::ExecutionStage) { use divebell_functions::wire::ExecutionStage::*; match value { Pending { .. } | Active { .. } | Ended { .. } => {} } }
};

// divebell_functions::wire::ExecutionView
const _: () = {
    use divebell_functions::wire::ExecutionView as _;
    fn build(_id: divebell_shared::job::ExecutionId, _partition: u32, _state: divebell_functions::wire::ExecutionStage, _node: std::option::Option<std::string::String>, _phases: std::vec::Vec<(divebell_shared::job::Phase, divebell_shared::Timestamp)>, _ended_at: std::option::Option<divebell_shared::Timestamp>, _cause: std::option::Option<divebell_shared::job::Cause>, _reason: std::option::Option<std::string::String>, _exit_code: std::option::Option<i64>, _published_at: std::option::Option<std::string::String>) -> divebell_functions::wire::ExecutionView { divebell_functions::wire::ExecutionView { id: _id, partition: _partition, state: _state, node: _node, phases: _phases, ended_at: _ended_at, cause: _cause, reason: _reason, exit_code: _exit_code, published_at: _published_at } }
};

// divebell_functions::wire::IssuedReceipt
const _: () = {
    use divebell_functions::wire::IssuedReceipt as _;
    fn build(_receipt: divebell_shared::receipt::Receipt, _salt: std::option::Option<std::string::String>) -> divebell_functions::wire::IssuedReceipt { divebell_functions::wire::IssuedReceipt { receipt: _receipt, salt: _salt } }
};

// divebell_functions::wire::JobView
const _: () = {
    use divebell_functions::wire::JobView as _;
    fn build(_id: divebell_shared::job::JobId, _owner: divebell_shared::crypto::Address, _name: std::option::Option<std::string::String>, _namespace: std::string::String, _labels: std::collections::BTreeMap<std::string::String, std::string::String>, _meta: std::collections::BTreeMap<std::string::String, std::string::String>, _environment: std::string::String, _rules: divebell_shared::job::Rules, _version: u32, _state: divebell_shared::job::JobState, _reason: std::string::String, _completed: u32, _created_at: divebell_shared::Timestamp, _finished_at: std::option::Option<divebell_shared::Timestamp>, _results_expire_at: std::option::Option<divebell_shared::Timestamp>, _results_gone: bool, _review_until: std::option::Option<divebell_shared::Timestamp>, _publication: std::option::Option<divebell_shared::job::HandoverState>, _last: std::option::Option<divebell_functions::wire::ExecutionView>, _open: std::vec::Vec<divebell_functions::wire::ExecutionView>) -> divebell_functions::wire::JobView { divebell_functions::wire::JobView { id: _id, owner: _owner, name: _name, namespace: _namespace, labels: _labels, meta: _meta, environment: _environment, rules: _rules, version: _version, state: _state, reason: _reason, completed: _completed, created_at: _created_at, finished_at: _finished_at, results_expire_at: _results_expire_at, results_gone: _results_gone, review_until: _review_until, publication: _publication, last: _last, open: _open } }
};

// divebell_functions::wire::LOG_COMPLETE_HEADER
const _: () = {
    use divebell_functions::wire::LOG_COMPLETE_HEADER as _;
    const _: &str = divebell_functions::wire::LOG_COMPLETE_HEADER;
    const _: () = assert!(matches!(divebell_functions::wire::LOG_COMPLETE_HEADER.as_bytes(), b"divebell-log-complete"));
};

// divebell_functions::wire::Lookup
const _: () = {
    use divebell_functions::wire::Lookup as _;
    fn build(_ids: std::vec::Vec<std::string::String>) -> divebell_functions::wire::Lookup { divebell_functions::wire::Lookup { ids: _ids } }
};

// divebell_functions::wire::MAX_EVENTS_PER_PAGE
const _: () = {
    use divebell_functions::wire::MAX_EVENTS_PER_PAGE as _;
    const _: usize = divebell_functions::wire::MAX_EVENTS_PER_PAGE;
};

// divebell_functions::wire::MAX_LOOKUP_IDS
const _: () = {
    use divebell_functions::wire::MAX_LOOKUP_IDS as _;
    const _: usize = divebell_functions::wire::MAX_LOOKUP_IDS;
};

// divebell_functions::wire::NewRules
const _: () = {
    use divebell_functions::wire::NewRules as _;
    fn build(_revision: u64, _rules: serde_json::Value) -> divebell_functions::wire::NewRules { divebell_functions::wire::NewRules { revision: _revision, rules: _rules } }
};

// divebell_functions::wire::NewUpload
const _: () = {
    use divebell_functions::wire::NewUpload as _;
    fn build(_cid: divebell_shared::vault::Cid, _size: u64, _filename: divebell_shared::vault::FileName, _timestamp: u64, _signature: std::string::String) -> divebell_functions::wire::NewUpload { divebell_functions::wire::NewUpload { cid: _cid, size: _size, filename: _filename, timestamp: _timestamp, signature: _signature } }
};

// divebell_functions::wire::NewVault
const _: () = {
    use divebell_functions::wire::NewVault as _;
    fn build(_cache_minutes: std::option::Option<u32>, _private: bool, _basin_writes: std::option::Option<bool>) -> divebell_functions::wire::NewVault { divebell_functions::wire::NewVault { cache_minutes: _cache_minutes, private: _private, basin_writes: _basin_writes } }
};

// divebell_functions::wire::NodeView
const _: () = {
    use divebell_functions::wire::NodeView as _;
    fn build(_node: divebell_shared::job::Node, _alive: bool) -> divebell_functions::wire::NodeView { divebell_functions::wire::NodeView { node: _node, alive: _alive } }
};

// divebell_functions::wire::Provider
const _: () = {
    use divebell_functions::wire::Provider as _;
    fn build(_address: divebell_shared::crypto::Address, _version: std::string::String) -> divebell_functions::wire::Provider { divebell_functions::wire::Provider { address: _address, version: _version } }
};

// divebell_functions::wire::QueueView
const _: () = {
    use divebell_functions::wire::QueueView as _;
    fn build(_name: std::string::String, _depth: divebell_shared::queue::Depth) -> divebell_functions::wire::QueueView { divebell_functions::wire::QueueView { name: _name, depth: _depth } }
};

// divebell_functions::wire::RequestStatus
const _: () = {
    use divebell_functions::wire::RequestStatus as _;
    fn build_Unknown() -> divebell_functions::wire::RequestStatus { divebell_functions::wire::RequestStatus::Unknown }
    fn build_Rejected(_reason: std::string::String) -> divebell_functions::wire::RequestStatus { divebell_functions::wire::RequestStatus::Rejected { reason: _reason } }
    fn build_Accepted(_job_id: divebell_shared::job::JobId, _state: divebell_shared::job::JobState, _reason: std::string::String, _exit_code: std::option::Option<i64>) -> divebell_functions::wire::RequestStatus { divebell_functions::wire::RequestStatus::Accepted { job_id: _job_id, state: _state, reason: _reason, exit_code: _exit_code } }
    fn each(value: divebell_functions::wire::RequestStatus) { use divebell_functions::wire::RequestStatus::*; match value { Unknown { .. } | Rejected { .. } | Accepted { .. } => {} } }
};

// divebell_functions::wire::ResultSet
const _: () = {
    use divebell_functions::wire::ResultSet as _;
    fn build(_execution: divebell_functions::wire::ExecutionView, _files: std::vec::Vec<divebell_shared::job::ResultFile>) -> divebell_functions::wire::ResultSet { divebell_functions::wire::ResultSet { execution: _execution, files: _files } }
};

// divebell_functions::wire::ReviewView
const _: () = {
    use divebell_functions::wire::ReviewView as _;
    fn build(_job: divebell_shared::job::JobId, _version: u32, _consumer: divebell_shared::crypto::Address, _datasets: std::vec::Vec<std::string::String>, _algorithm: std::string::String, _program: std::string::String, _partitions: u32, _reason: std::string::String, _tally: divebell_shared::policy::Tally, _until: divebell_shared::Timestamp, _waiting_for: std::vec::Vec<divebell_shared::crypto::Address>, _ran: divebell_functions::wire::WhatRan) -> divebell_functions::wire::ReviewView { divebell_functions::wire::ReviewView { job: _job, version: _version, consumer: _consumer, datasets: _datasets, algorithm: _algorithm, program: _program, partitions: _partitions, reason: _reason, tally: _tally, until: _until, waiting_for: _waiting_for, ran: _ran } }
};

// divebell_functions::wire::SUBMIT_PATH
const _: () = {
    use divebell_functions::wire::SUBMIT_PATH as _;
    const _: &str = divebell_functions::wire::SUBMIT_PATH;
    const _: () = assert!(matches!(divebell_functions::wire::SUBMIT_PATH.as_bytes(), b"/api/v1/jobs"));
};

// divebell_functions::wire::Signable
const _: () = {
    use divebell_functions::wire::Signable as _;
    fn build<'a>(_provider: divebell_shared::crypto::Address, _method: &'a str, _target: &'a str, _body: &'a [u8]) -> divebell_functions::wire::Signable<'a> { divebell_functions::wire::Signable { provider: _provider, method: _method, target: _target, body: _body } }
    fn call_message<'this>(a0: &'this divebell_functions::wire::Signable<'_>, a1: divebell_shared::Timestamp) -> std::string::String { <divebell_functions::wire::Signable<'_>>::message(a0, a1) }
    fn call_sign<'this>(a0: &'this divebell_functions::wire::Signable<'_>, a1: &divebell_shared::crypto::Key, a2: divebell_shared::Timestamp) -> divebell_functions::wire::Authorization { <divebell_functions::wire::Signable<'_>>::sign(a0, a1, a2) }
};

// divebell_functions::wire::Submit
const _: () = {
    use divebell_functions::wire::Submit as _;
    fn build(_job: serde_json::Value, _request_id: std::option::Option<std::string::String>, _force: bool, _files: std::collections::BTreeMap<std::string::String, divebell_functions::wire::Attachment>) -> divebell_functions::wire::Submit { divebell_functions::wire::Submit { job: _job, request_id: _request_id, force: _force, files: _files } }
};

// divebell_functions::wire::Submitted
const _: () = {
    use divebell_functions::wire::Submitted as _;
    fn build(_job: divebell_functions::wire::JobView, _repeat: bool, _warnings: std::vec::Vec<std::string::String>) -> divebell_functions::wire::Submitted { divebell_functions::wire::Submitted { job: _job, repeat: _repeat, warnings: _warnings } }
};

// divebell_functions::wire::Token
const _: () = {
    use divebell_functions::wire::Token as _;
    fn build(_token: std::string::String, _expires_at: divebell_shared::Timestamp) -> divebell_functions::wire::Token { divebell_functions::wire::Token { token: _token, expires_at: _expires_at } }
};

// divebell_functions::wire::TokenRequest
const _: () = {
    use divebell_functions::wire::TokenRequest as _;
    fn build(_life_seconds: u64, _nonce: std::string::String) -> divebell_functions::wire::TokenRequest { divebell_functions::wire::TokenRequest { life_seconds: _life_seconds, nonce: _nonce } }
};

// divebell_functions::wire::VaultView
const _: () = {
    use divebell_functions::wire::VaultView as _;
    fn build(_vault: divebell_shared::vault::VaultName, _cache_duration: std::option::Option<u32>, _owner: divebell_shared::crypto::Address, _private: bool, _basin_writes: bool, _rules: std::option::Option<divebell_shared::vault::Rules>, _revision: u64) -> divebell_functions::wire::VaultView { divebell_functions::wire::VaultView { vault: _vault, cache_duration: _cache_duration, owner: _owner, private: _private, basin_writes: _basin_writes, rules: _rules, revision: _revision } }
};

// divebell_functions::wire::WhatRan
const _: () = {
    use divebell_functions::wire::WhatRan as _;
    fn build(_algorithm_sha256: std::option::Option<std::string::String>, _image: std::option::Option<std::string::String>, _parameters: std::option::Option<std::string::String>) -> divebell_functions::wire::WhatRan { divebell_functions::wire::WhatRan { algorithm_sha256: _algorithm_sha256, image: _image, parameters: _parameters } }
};

// divebell_functions::wire::attach
const _: () = {
    use divebell_functions::wire::attach as _;
    fn call_attach(a0: &mut divebell_shared::job::Task, a1: &mut std::collections::BTreeMap<std::string::String, divebell_functions::wire::Attachment>) { divebell_functions::wire::attach(a0, a1) }
};

// The trait implementations of divebell_functions
const _: () = {
    { fn needs() where divebell_functions::App: divebell_shared::ocean::files::Gateways + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_functions::wire::Attachment: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Attachment: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::AuditView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::AuditView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::Authorization: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr<Err = &'static str> {} fn has() { needs() } }
    { fn needs() where divebell_functions::wire::Change: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Change: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::Created: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Created: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::Envelope: serde::Serialize + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Envelope: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::EventDetails: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::EventDetails: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::EventView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::convert::From<divebell_shared::vault::Event> + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::EventView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::ExecutionStage: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::ExecutionStage: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::ExecutionView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::ExecutionView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::IssuedReceipt: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::IssuedReceipt: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::JobView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::JobView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::Lookup: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Lookup: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::NewRules: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::NewRules: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::NewUpload: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::NewUpload: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::NewVault: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::NewVault: std::default::Default, divebell_functions::wire::NewVault: serde::Deserialize<'de> {} fn has<'de>() where divebell_functions::wire::NewVault: std::default::Default { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::NodeView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::NodeView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::Provider: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Provider: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::QueueView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::QueueView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::RequestStatus: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::RequestStatus: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::ResultSet: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::ResultSet: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::ReviewView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::ReviewView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs<'a>() where divebell_functions::wire::Signable<'a>: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has<'a>() { needs::<'a>() } }
    { fn needs() where divebell_functions::wire::Submit: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Submit: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::Submitted: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Submitted: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::Token: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::Token: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::TokenRequest: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::TokenRequest: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::VaultView: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::convert::From<divebell_shared::vault::Vault> + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::VaultView: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
    { fn needs() where divebell_functions::wire::WhatRan: schemars::JsonSchema + serde::Serialize + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs<'de>() where divebell_functions::wire::WhatRan: serde::Deserialize<'de> {} fn has<'de>() { needs::<'de>() } }
};

// divebell_worker::Settings
const _: () = {
    use divebell_worker::Settings as _;
    fn call_from_vars(a0: &divebell_shared::settings::Vars) -> std::result::Result<divebell_worker::Settings, divebell_shared::settings::Error> { <divebell_worker::Settings>::from_vars(a0) }
    fn call_hiding(a0: divebell_worker::Settings, a1: impl std::iter::IntoIterator<Item = std::path::PathBuf>) -> divebell_worker::Settings { <divebell_worker::Settings>::hiding(a0, a1) }
    fn call_embedded(a0: divebell_worker::Settings, a1: std::collections::BTreeSet<std::string::String>) -> divebell_worker::Settings { <divebell_worker::Settings>::embedded(a0, a1) }
    fn call_trusting(a0: divebell_worker::Settings, a1: std::path::PathBuf) -> divebell_worker::Settings { <divebell_worker::Settings>::trusting(a0, a1) }
    async fn call_check_engines<'this>(a0: &'this divebell_worker::Settings) -> std::result::Result<std::string::String, divebell_worker::StartError> { <divebell_worker::Settings>::check_engines(a0).await }
    fn spawn_check_engines<'this>(a0: &'this divebell_worker::Settings) { is_send(<divebell_worker::Settings>::check_engines(a0)) }
};

// divebell_worker::Shutdown
const _: () = {
    use divebell_worker::Shutdown as _;
    fn build(_drain: tokio_util::sync::CancellationToken, _abort: tokio_util::sync::CancellationToken) -> divebell_worker::Shutdown { divebell_worker::Shutdown { drain: _drain, abort: _abort } }
};

// divebell_worker::StartError
const _: () = {
    use divebell_worker::StartError as _;
    fn build_WorkDir(_path: std::string::String, _cause: std::io::Error) -> divebell_worker::StartError { divebell_worker::StartError::WorkDir { path: _path, cause: _cause } }
    fn build_NoDocker(_0: std::string::String) -> divebell_worker::StartError { divebell_worker::StartError::NoDocker(_0) }
    fn build_Register(_0: divebell_shared::orchestrator::Error) -> divebell_worker::StartError { divebell_worker::StartError::Register(_0) }
    fn each(value: divebell_worker::StartError) { use divebell_worker::StartError::*; match value { WorkDir { .. } | NoDocker { .. } | Register { .. } => {} } }
};

// divebell_worker::Worker
const _: () = {
    use divebell_worker::Worker as _;
    async fn call_start(a0: divebell_shared::orchestrator::Orchestrator, a1: divebell_worker::Settings, a2: divebell_worker::Shutdown) -> std::result::Result<divebell_worker::Worker, divebell_worker::StartError> { <divebell_worker::Worker>::start(a0, a1, a2).await }
    fn spawn_start(a0: divebell_shared::orchestrator::Orchestrator, a1: divebell_worker::Settings, a2: divebell_worker::Shutdown) { is_send(<divebell_worker::Worker>::start(a0, a1, a2)) }
    async fn call_run(a0: divebell_worker::Worker) { <divebell_worker::Worker>::run(a0).await }
    fn spawn_run(a0: divebell_worker::Worker) { is_send(<divebell_worker::Worker>::run(a0)) }
};

// The trait implementations of divebell_worker
const _: () = {
    { fn needs() where divebell_worker::Settings: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_worker::Shutdown: std::clone::Clone + std::default::Default + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_worker::StartError: std::convert::From<divebell_shared::orchestrator::Error> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
    { fn needs() where divebell_worker::Worker: std::marker::Send + std::marker::Sync + std::marker::Unpin {} fn has() { needs() } }
};
