if(TARGET spz-bench)
  add_test(NAME Bench.EveryCodecRoundTripsAndIsPlotted
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run.sh" "$<TARGET_FILE:spz-bench>"
                   "$<TARGET_FILE:same_pixels>")
endif()
