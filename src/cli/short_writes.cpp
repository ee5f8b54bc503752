// Open MPI's own MPI-IO reports a failed write as a success of fewer items, and so bypasses the
// handler of abort_on_mpi_io_errors(). This turns it into an error, through MPI's profiling
// interface. It is in the program, since a library must not replace its host's MPI calls.

#include <mpi.h>

#ifdef OPEN_MPI
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int MPI_File_write_at(MPI_File file, MPI_Offset offset, const void* items, int count,
                      MPI_Datatype type, MPI_Status* status) {
  const int code = PMPI_File_write_at(file, offset, items, count, type, status);
  if (code != MPI_SUCCESS || status == MPI_STATUS_IGNORE || type != MPI_BYTE) return code;
  int written = 0;
  PMPI_Get_count(status, type, &written);
  if (written == count) return code;
  PMPI_File_call_errhandler(file, MPI_ERR_IO);
  return MPI_ERR_IO;
}
#endif
