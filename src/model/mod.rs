//! What a tissue is: geometry, material, laws, growth factor, load and protocol.
