/* Runs each argument as a program, in an interpreter that is started for it and then finalised. */
#include <Python.h>

int main(int count, char **arguments) {
    for (int index = 1; index < count; index++) {
        Py_Initialize();
        if (PyRun_SimpleString(arguments[index]) < 0 || Py_FinalizeEx() < 0) {
            return 1;
        }
    }
    return 0;
}
