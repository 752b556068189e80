#include <rflow/types.h>

const char *rf_version(void)
{
    return RFI_VERSION;
}

const char *rf_status_string(rf_status status)
{
    switch (status) {
    case RF_OK:
        return "success";
    case RF_ERROR_ARGUMENT:
        return "invalid argument";
    case RF_ERROR_MEMORY:
        return "out of memory";
    case RF_ERROR_GEOMETRY:
        return "unusable geometry";
    case RF_ERROR_PROBLEM:
        return "ill-posed problem";
    case RF_ERROR_UNSUPPORTED:
        return "not supported";
    case RF_ERROR_CALLBACK:
        return "a callback failed";
    case RF_ERROR_CANCELLED:
        return "cancelled";
    case RF_ERROR_DIVERGED:
        return "no convergence";
    case RF_ERROR_LIMIT:
        return "past a limit";
    case RF_ERROR_FILE:
        return "file error";
    case RF_ERROR_INFINITE:
        return "the result is infinite";
    case RF_UNMET_UNKNOWNS:
        return "tolerance not met within the budget of unknowns";
    case RF_UNMET_MEMORY:
        return "tolerance not met within the budget of memory";
    case RF_UNMET_TIME:
        return "tolerance not met within the budget of time";
    case RF_UNMET_ROUNDING:
        return "tolerance not met because of rounding";
    case RF_UNMET_ITERATIONS:
        return "tolerance not met within the budget of iterations";
    }
    return "unknown status";
}

int rf_status_is_unmet(rf_status status)
{
    return status >= RF_UNMET_UNKNOWNS && status <= RF_UNMET_ITERATIONS;
}
