# Most of an unoptimised build goes into reading the same headers again.
cmake_language(DEFER CALL set_target_properties catmood catmood_models PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
