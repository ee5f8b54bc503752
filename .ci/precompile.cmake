# Most of an unoptimised build goes into reading the same system headers again.
cmake_language(DEFER CALL target_precompile_headers catmood PRIVATE
    <algorithm> <cmath> <filesystem> <fstream> <functional> <map> <memory> <optional> <set> <span>
    <variant> <vector> <fmt/format.h> <petscsys.h>)
