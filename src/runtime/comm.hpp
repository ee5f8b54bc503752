#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "catmood/errors.hpp"

namespace catmood {

/// Long work has been given up for a signal or -max_wall_time. The text names the work.
struct Stopped : RunError {
  using RunError::RunError;
};

/// Throws LibraryError unless the code is MPI_SUCCESS.
void check_mpi(int code);

/// A communicator that someone else owns, with the few collective calls that we need.
class Comm {
 public:
  explicit Comm(MPI_Comm handle);

  [[nodiscard]] MPI_Comm handle() const { return handle_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  /// In place, and on every rank.
  void reduce(std::span<double> values, MPI_Op operation) const;
  void reduce(std::span<std::int64_t> values, MPI_Op operation) const;
  template <class Number>
  [[nodiscard]] Number reduced(Number value, MPI_Op operation) const {
    reduce(std::span(&value, 1), operation);
    return value;
  }

  /// Whether it holds on some rank.
  [[nodiscard]] bool any(bool holds) const {
    return reduced<std::int64_t>(holds ? 1 : 0, MPI_MAX) > 0;
  }
  /// The text of the first rank whose text is not empty.
  [[nodiscard]] std::string first_text(std::string text) const;

  void broadcast(std::span<double> values, int from) const;
  void broadcast(std::string& text, int from = 0) const;

  /// Runs work that makes no collective call and may fail on some ranks only. If it does, every
  /// rank throws the error of the first of them, so that none is left waiting.
  void together(const std::function<void()>& work) const;
  void on_root(const std::function<void()>& work) const;
  [[nodiscard]] std::string from_root(const std::function<std::string()>& work) const;

 private:
  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

/// Prints the error and ends every rank, with exit status 1. For when the others cannot be told.
[[noreturn]] void abort_job(const Comm& comm, const std::string& message);

/// Lets InputError and RunError pass, which all ranks throw alike, and aborts on any other: this
/// rank may be alone with it, and would wait for ever in the collective destructors outside `work`.
void abort_on_lone_error(const Comm& comm, const std::function<void()>& work);

/// A private copy of a communicator, or of a part of it.
class OwnedComm {
 public:
  static OwnedComm duplicate(MPI_Comm parent) { return OwnedComm(MPI_Comm_dup, parent); }
  /// The ranks that share this one's memory.
  static OwnedComm same_node(MPI_Comm parent) {
    return OwnedComm(MPI_Comm_split_type, parent, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL);
  }
  /// The ranks that give the same number as this one.
  static OwnedComm split(MPI_Comm parent, int group) {
    return OwnedComm(MPI_Comm_split, parent, group, 0);
  }
  OwnedComm(const OwnedComm&) = delete;
  OwnedComm& operator=(const OwnedComm&) = delete;
  ~OwnedComm() { MPI_Comm_free(&handle_); }

  [[nodiscard]] Comm get() const { return Comm(handle_); }

 private:
  /// Calls create(arguments..., &handle_).
  template <class Create, class... Arguments>
  explicit OwnedComm(Create create, Arguments... arguments) {
    check_mpi(create(arguments..., &handle_));
  }
  MPI_Comm handle_ = MPI_COMM_NULL;
};

}  // namespace catmood
