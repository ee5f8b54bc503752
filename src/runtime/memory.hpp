#pragma once

#include <span>

#include "runtime/comm.hpp"

namespace catmood {

/// Collective. Throws InputError if the ranks of some node cannot each have that many more bytes.
/// Linux would grant the memory, and kill the job once it is touched.
void require_memory(const Comm& comm, double bytes_on_this_rank);

/// Collective. The bytes that each rank could still take, if all took as many.
double memory_a_rank(const Comm& comm);

/// Asks for huge pages: a large state then takes fewer page faults, and fewer misses to translate.
void prefer_huge_pages(std::span<double> values);

/// The most memory that this process has held.
double peak_memory_bytes();

}  // namespace catmood
