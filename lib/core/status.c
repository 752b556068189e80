#include "core/context.h"

const char *rf_version(void)
{
    return RFI_VERSION;
}

const char *rf_status_string(rf_status status)
{
    static const char *const strings[] = {
        [RF_OK] = "success",
        [RF_ERROR_ARGUMENT] = "invalid argument",
        [RF_ERROR_MEMORY] = "out of memory",
        [RF_ERROR_GEOMETRY] = "unusable geometry",
        [RF_ERROR_PROBLEM] = "ill-posed problem",
        [RF_ERROR_UNSUPPORTED] = "not supported",
        [RF_ERROR_CALLBACK] = "a callback failed",
        [RF_ERROR_CANCELLED] = "cancelled",
        [RF_ERROR_DIVERGED] = "no convergence",
        [RF_ERROR_LIMIT] = "past a limit",
        [RF_ERROR_FILE] = "file error",
        [RF_ERROR_INFINITE] = "the result is infinite",
        [RF_ERROR_TIMEOUT] = "timed out",
        [RF_UNMET_UNKNOWNS] = "tolerance not met within the budget of unknowns",
        [RF_UNMET_MEMORY] = "tolerance not met within the budget of memory",
        [RF_UNMET_TIME] = "tolerance not met within the budget of time",
        [RF_UNMET_ROUNDING] = "tolerance not met because of rounding",
        [RF_UNMET_ITERATIONS] = "tolerance not met within the budget of iterations",
    };
    const bool known = (unsigned)status < sizeof strings / sizeof *strings && strings[status];
    return known ? strings[status] : "unknown status";
}

int rf_status_is_unmet(rf_status status)
{
    return RFI_IS_ONE_OF(status, RF_UNMET_UNKNOWNS, RF_UNMET_MEMORY, RF_UNMET_TIME,
                         RF_UNMET_ROUNDING, RF_UNMET_ITERATIONS);
}
