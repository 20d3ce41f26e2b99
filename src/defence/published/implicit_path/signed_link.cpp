#include "defence/published/implicit_path/signed_link.hpp"

#include "defence/shared/records.hpp"

namespace verip::implicit_path {
namespace {

void write_fields(ByteWriter& writer, const SignedLink& link) {
  for (const Interface& interface : {link.destination, link.predecessor}) {
    wire::write_prefix(writer, interface.network);
    wire::write_prefix(writer, Prefix::host(interface.address));
  }
  writer.u64(raw(link.signer)).u64(link.sequence).u8(link.cost.value());
}

Bytes signed_content(const SignedLink& link) {
  ByteWriter writer;
  write_fields(writer.bytes(as_bytes("verip implicit path 1")), link);
  return writer.take();
}

Interface read_interface(ByteReader& reader) {
  const Prefix network = wire::read_prefix(reader);
  const Prefix address = wire::read_prefix(reader);
  if (!address.is_host()) reader.fail();
  return {network, address.address()};
}

}  // namespace

void SignedLink::sign(const crypto::PrivateKey& key) {
  signature = key.sign(signed_content(*this));
}

bool SignedLink::is_signed_by(const crypto::PublicKey& key) const {
  return key.verifies(signed_content(*this), signature);
}

Bytes SignedLink::encode() const {
  ByteWriter writer;
  write_fields(writer, *this);
  return writer.bytes(signature.bytes).take();
}

std::optional<SignedLink> SignedLink::decode(ByteView bytes) {
  ByteReader reader(bytes);
  const SignedLink link{read_interface(reader),       read_interface(reader),
                        wire::NameHash{reader.u64()}, reader.u64(),
                        read_metric(reader),          {reader.array<64>()}};
  return reader.finished() ? std::optional(link) : std::nullopt;
}

std::optional<Network> locate(const Manifest& manifest, RouterId signer,
                              const Interface& interface) {
  const auto link = manifest.link_with(signer, interface.network);
  if (link && manifest.router_at(*link, interface.address) == signer) {
    // With peer addressing each end's address is a subnet of its own.
    const auto holds_it = [&](const Prefix& subnet) { return subnet.contains(interface.address); };
    if (std::ranges::any_of(manifest.link(*link).subnets, holds_it)) return network_of(*link);
  }
  if (interface.network == Prefix::host(interface.address) &&
      std::ranges::count(manifest.router(signer).addresses, interface.address) != 0)
    return network_of(signer);
  return std::nullopt;
}

Interface interface_on(const Manifest& manifest, RouterId router, Network network) {
  if (network == network_of(router)) {
    const Address& own = manifest.router(router).addresses.at(0);
    return {Prefix::host(own), own};
  }
  const LinkDescription& link = manifest.link(id_at<LinkId>(raw(network)));
  for (const Prefix& subnet : link.subnets) {
    for (const Address& address : link.end_of(router)->addresses) {
      if (subnet.contains(address)) return {subnet, address};
    }
  }
  return {};
}

}  // namespace verip::implicit_path
