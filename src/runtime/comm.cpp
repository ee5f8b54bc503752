#include "runtime/comm.hpp"

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <thread>

namespace catmood {

void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw LibraryError(std::string("MPI: ") + text.data());
}

Comm::Comm(MPI_Comm handle) : handle_(handle) {
  check_mpi(MPI_Comm_rank(handle, &rank_));
  check_mpi(MPI_Comm_size(handle, &size_));
}

void Comm::reduce(std::span<double> values, MPI_Op operation) const {
  if (size_ == 1) return;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                          operation, handle_));
}

void Comm::reduce(std::span<std::int64_t> values, MPI_Op operation) const {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_INT64_T,
                          operation, handle_));
}

void Comm::broadcast(std::span<double> values, int from) const {
  check_mpi(MPI_Bcast(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, from, handle_));
}

void Comm::broadcast(std::string& text, int from) const {
  auto length = static_cast<int>(text.size());
  check_mpi(MPI_Bcast(&length, 1, MPI_INT, from, handle_));
  text.resize(static_cast<std::size_t>(length));
  check_mpi(MPI_Bcast(text.data(), length, MPI_CHAR, from, handle_));
}

std::string Comm::first_text(std::string text) const {
  const auto first = reduced<std::int64_t>(text.empty() ? size_ : rank_, MPI_MIN);
  if (first < size_) broadcast(text, static_cast<int>(first));
  return text;
}

void Comm::together(const std::function<void()>& work) const {
  constexpr char bad_input = 'i';
  constexpr char failed_run = 'r';
  constexpr char stopped = 's';
  std::string error;
  try {
    work();
  } catch (const InputError& caught) {
    error = bad_input + std::string(caught.what());
  } catch (const Stopped& caught) {
    error = stopped + std::string(caught.what());
  } catch (const std::bad_alloc&) {
    error = bad_input + std::string("out of memory. Use fewer -cells, or more nodes.");
  } catch (const std::exception& caught) {
    error = failed_run + std::string(caught.what());
  }
  error = first_text(error);
  if (error.empty()) return;
  if (error[0] == bad_input) throw InputError(error.substr(1));
  if (error[0] == stopped) throw Stopped(error.substr(1));
  throw RunError(error.substr(1));
}

void Comm::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

std::string Comm::from_root(const std::function<std::string()>& work) const {
  std::string text;
  on_root([&] { text = work(); });
  broadcast(text);
  return text;
}

void abort_job(const Comm& comm, const std::string& message) {
  // If the first rank has the same error, it ends the job before the others repeat it.
  if (!comm.is_root()) std::this_thread::sleep_for(std::chrono::seconds(3));
  static_cast<void>(std::fprintf(stderr, "catmood: error: %s\n", message.c_str()));
  if (comm.size() > 1) MPI_Abort(comm.handle(), 1);
  std::_Exit(1);
}

void abort_on_lone_error(const Comm& comm, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError&) {
    throw;
  } catch (const RunError&) {
    throw;
  } catch (const std::exception& error) {
    abort_job(comm, error.what());
  }
}

}  // namespace catmood
