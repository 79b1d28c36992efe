// Rust's standard library takes its random numbers from bcryptprimitives.dll, which Wine 8 lacks.
// This stands in for it, in the tests' Wine only.

#include <windows.h>
// After windows.h, which it needs.
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return RtlGenRandom(bytes, (ULONG)count);
}
