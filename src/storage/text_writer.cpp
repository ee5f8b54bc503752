#include "storage/text_writer.hpp"

#include <fmt/format.h>

#include "storage/files.hpp"

namespace catmood {

void write_text(const Comm& comm, const std::string& path, bool overwrite, const std::string& text,
                Console& console) {
  comm.on_root([&] {
    TextOutput file(path);
    file.write(text);
    note_backup(path, file.finish(overwrite), console);
  });
}

void note_backup(const std::string& path, const std::string& backup, Console& console) {
  if (!backup.empty())
    console.note(fmt::format(
        "moved the existing {} to the backup {} (-overwrite replaces it instead)", path, backup));
}

}  // namespace catmood
