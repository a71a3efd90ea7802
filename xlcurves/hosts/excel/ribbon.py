"""The Curves tab."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from xlcurves.messages.hosts.excel import Ribbon
from xlcurves.templates import TEMPLATES

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
# The type by which a package names a part in that namespace.
RELATIONSHIP = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


class Button(NamedTuple):
    action: str  # in XlcCommands
    icon: str
    label: Ribbon
    tip: Ribbon


BUTTONS = {
    Ribbon.CURVES_TAB: [
        Button("FitCurves", "ChartTypeXYScatterInsertGallery", Ribbon.FIT_BUTTON, Ribbon.FIT_TIP),
        Button("ValueHoldings", "AccountingFormat", Ribbon.VALUE_BUTTON, Ribbon.VALUE_TIP),
        Button("CloseMonth", "ReviewProtectWorkbook", Ribbon.CLOSE_BUTTON, Ribbon.CLOSE_TIP),
        Button("PublishBulletin", "FilePrintPreview", Ribbon.PUBLISH_BUTTON, Ribbon.PUBLISH_TIP),
        Button("NewFromTemplate", "FileNew", Ribbon.TEMPLATE_BUTTON, Ribbon.TEMPLATE_TIP),
    ],
    Ribbon.AUDIT_GROUP: [
        Button("SavePack", "FileSaveAs", Ribbon.PACK_BUTTON, Ribbon.PACK_TIP),
        Button("VerifyPack", "ReviewAcceptChange", Ribbon.VERIFY_BUTTON, Ribbon.VERIFY_TIP),
    ],
    Ribbon.SUPPORT_GROUP: [
        Button("ExplainError", "ErrorChecking", Ribbon.EXPLAIN_BUTTON, Ribbon.EXPLAIN_TIP),
        Button("RepairLinks", "Refresh", Ribbon.REPAIR_BUTTON, Ribbon.REPAIR_TIP),
        Button("CheckInstallation", "AcceptInvitation", Ribbon.CHECK_BUTTON, Ribbon.CHECK_TIP),
        Button("CopyReport", "Copy", Ribbon.REPORT_BUTTON, Ribbon.REPORT_TIP),
        Button("ShowHelp", "Help", Ribbon.HELP_BUTTON, Ribbon.HELP_TIP),
    ],
}


def ribbon_xml() -> bytes:
    root = Element("customUI", xmlns=_NAMESPACE)
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="xlcTab", label=str(Ribbon.CURVES_TAB()))
    for heading, buttons in BUTTONS.items():
        group = SubElement(tab, "group", id=f"xlc_{heading.code}", label=str(heading()))
        for action, icon, label, tip in buttons:
            look = {
                "id": f"xlc{action}",
                "label": str(label()),
                "imageMso": icon,
                "size": "large",
                "supertip": str(tip()),
            }
            if action != "NewFromTemplate":
                SubElement(group, "button", look | {"tag": action}, onAction="XlcOnAction")
                continue
            menu = SubElement(group, "menu", look)
            for number, (name, template) in enumerate(TEMPLATES.items()):
                item = {
                    "id": f"xlcTemplate{number}",
                    "label": str(template.title()),
                    "supertip": str(template.purpose()),
                }
                SubElement(menu, "button", item | {"tag": f"{action} {name}"}, onAction="XlcOnAction")
    return bytes(tostring(root, encoding="utf-8"))
