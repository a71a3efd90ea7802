"""Installing the add-in and the extension, the doctor's findings, and calls that go wrong."""

from xlcurves.messages.message import Catalogue


class Calls(Catalogue):
    CALC_DATE_SYSTEM = "This document counts dates from 1900-01-01. Set it to 1899-12-30, in Calculate options."
    CALC_LACKS_PYTHON = "xlcurves can't run its Python, {path}. Run 'xlcurves doctor' to see why."
    INTERNAL_FAULT = "xlcurves has a fault; please report it. {kind}: {error} (in {function}, line {line})"
    NO_SUCH_FUNCTION = "The installed xlcurves has no function {name}. Install the add-in again."
    ARGUMENT_MISSING = "{name} is missing."


class Installing(Catalogue):
    NEEDS_WINDOWS = "The Excel add-in works only on Windows. For LibreOffice Calc, add --calc."
    LETTERS_OUTSIDE_CODE_PAGE = (
        "Excel's add-ins can't use the letters in {path}. In Windows' Region settings, set the language "
        "for non-Unicode programs to the language of that name."
    )
    NOT_REMOVED = "Can't remove {path}: {cause}. Close Excel and try again."
    NO_LIBREOFFICE = "LibreOffice was not found. Install it, or put its program folder on the PATH."
    EXTENSION_NOT_CHANGED = (
        "LibreOffice could not add or remove the extension. Close LibreOffice and try again; on Linux it "
        "also needs its Python support (the package python3-uno). It said: {said}"
    )
    ADD_IN_INSTALLED = "Installed {path}. Start Excel to see the Curves tab."
    EXTENSION_INSTALLED = "Installed the extension. Start LibreOffice Calc to use it."
    UNINSTALLED = "Removed it."
    WAS_NOT_INSTALLED = "It was not installed."


class Doctor(Catalogue):
    SOUND_LINE = "ok       {fact}"
    PROBLEM_LINE = "PROBLEM  {fact}\n         {remedy}"
    PROBLEM_COUNT = "Problems: {count}."
    NO_PROBLEMS = "No problems. To try every function: xlcurves new self-check"
    REPORT_COPIED = (
        "The report is on the clipboard: paste it into your message. It names your folders, and has the latest "
        "error messages, but none of your tables."
    )
    RUNS_ON = "xlcurves {version} runs on Python {python}, at {path}."
    WRONG_VERSION = "{name} is {found}, but must be exactly {wanted}."
    LIBRARY_MISSING = "{name} is missing, but must be exactly {wanted}."
    ENGINE_WONT_LOAD = "xlcurves can't be loaded as a spreadsheet would load it: {failure}"
    NO_SPREADSHEET = "There is no LibreOffice here, and Excel's add-in needs Windows. The command line works."
    EXIT_CODE = "exit code {code}"

    ADD_IN_FOUND = "The Excel add-in is {path}."
    ADD_IN_MISSING = "The Excel add-in is not at {path}."
    ADD_IN_STALE = "{path} is damaged, or from another version of xlcurves or xlwings."
    SECOND_ADD_IN = "There is a second add-in, {path}."
    NO_CONFIGURATION = "{path} is missing, or names no Python."
    PYTHON_GONE = "The add-in's Python, {path}, is gone."
    STARTS_THIS_PYTHON = "The add-in starts {path}."
    STARTS_ANOTHER_PYTHON = "The add-in starts {path}, which is not this Python."
    PYTHON_ON_ONEDRIVE = "That Python is on OneDrive, which takes files off the disk."
    EXCEL_FOUND = "Excel is {path}."
    EXCEL_MISSING = "Desktop Excel was not found."
    EXCEL_FROM_STORE = "Excel is the Microsoft Store's build, which can't run the add-in."
    VBA_OFF = "VBA is turned off in Office."
    ADD_INS_DISABLED = "Excel is set to disable all add-ins."
    SIGNED_ADD_INS_ONLY = "Excel is set to load only signed add-ins."
    XLSTART_ON_A_NETWORK = "The add-in's folder, {path}, is on the network, which Excel doesn't trust by default."
    NO_TRUSTED_FOLDER = "Excel trusts no folder, and runs no unsigned macro."
    SECURITY_ALLOWS = "Excel's security settings allow the add-in."
    DEFENDER_BLOCKS_PROCESSES = (
        "Microsoft Defender's rule 'Block all Office applications from creating child processes' ({rule}) is on, "
        "so Excel can't start Python."
    )
    DEFENDER_BLOCKS_CALLS = (
        "Microsoft Defender's rule 'Block Win32 API calls from Office macros' ({rule}) is on, "
        "and may keep the add-in from loading."
    )
    DEFENDER_ALLOWS = "No rule of Microsoft Defender was found that blocks the add-in."
    DLLS_FOUND = "The DLLs of xlwings {version} are in place."
    DLLS_MISSING = "{names} should be beside {path}."
    SERVER_LOADS = "Python loads pywin32 and the COM server."
    SERVER_WONT_LOAD = "The COM server won't load: {failure}"

    EXTENSION_MISSING = "The Calc extension is not installed."
    EXTENSION_CURRENT = "The Calc extension is up to date."
    EXTENSION_STALE = "The Calc extension is from another version of xlcurves, or starts another Python."
    ENGINE_STARTS = "Its engine starts."
    ENGINE_WONT_START = "Its engine won't start: {failure}"
    START_FROM_THE_MENU = (
        "Start LibreOffice from the desktop's menu: with this terminal's python3, extensions can fail."
    )


class Remedy(Catalogue):
    INSTALL_AGAIN = "Run the installer again, or install xlcurves again with pip."
    ADD_THE_ADD_IN_AGAIN = "Close Excel and run the installer again, or: xlcurves addin install"
    ADD_THE_EXTENSION_AGAIN = "Close LibreOffice and run: xlcurves addin install --calc"
    DELETE_THE_COPY = "Delete it: Excel can't load two of one name."
    USE_THE_INSTALLER = "Use the installer, which puts it in a folder that isn't synchronised."
    GET_DESKTOP_EXCEL = "Install desktop Excel 2016 or later from Microsoft's Office site."
    ASK_TO_ALLOW_ADD_IN = "Ask your IT department to allow xlcurves.xlam in your XLSTART folder."
    TRUST_THE_NETWORK_FOLDER = (
        "In Excel's File > Options > Trust Center > Trust Center Settings > Trusted Locations, allow trusted locations "
        "on the network, and add that folder. If that is greyed out, ask your IT department."
    )
    ASK_WHETHER_PYTHON_MAY_RUN = (
        "Close Excel and run the installer again. If that doesn't help, ask your IT department whether {path} may run."
    )
    ASK_FOR_AN_EXCLUSION = (
        "Ask your IT department to exclude {path} from that rule, unless they have. "
        "Until then the command line does every job, as in: xlcurves fit WORKBOOK.xlsx"
    )
