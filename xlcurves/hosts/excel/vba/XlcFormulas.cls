' Binds a workbook's formulas to this add-in.
' A formula that was saved on another PC names the add-in by its path there. One that was saved outside Excel names
' no add-in at all: it shows its saved value, and may give #NAME? at the first change, until it is entered again.
Option Explicit

Private Const FUNCTION_NAMES As String = "{{function_names}}"
Private Const DYNAMIC_DIALECT As Long = 1 ' xlReplaceFormula2, which Excel 2016 and 2019 don't know

Private mWaiting As New Collection

' Not at once: a workbook that is still opening, or leaving Protected View, refuses changes.
Public Sub RepairSoon(ByVal bookName As String)
    On Error Resume Next ' it is waiting already
    mWaiting.Add bookName, bookName
    If Err.Number = 0 Then Application.OnTime Now, "'" & ThisWorkbook.Name & "'!XlcRepairWaiting"
End Sub

Public Sub RepairWaiting()
    Dim bookName As String
    On Error Resume Next ' it has been closed, or is protected; the Repair links button says what is wrong
    Do While mWaiting.Count > 0
        bookName = mWaiting(1)
        mWaiting.Remove 1
        Repair Workbooks(bookName)
    Loop
End Sub

' Gives the names of the protected sheets, whose formulas can't be entered again.
Public Function Repair(ByVal book As Workbook) As String
    Dim wasSaved As Boolean
    wasSaved = book.Saved
    If Relink(book) Then wasSaved = False
    Repair = Rewrite(book, "_*(", Calls("_xludf."), Calls(""))
    If wasSaved Then book.Saved = True
End Function

' Our functions' names, as calls: once bare, and once as Excel writes a function that it doesn't know.
Private Function Calls(ByVal prefix As String) As Variant
    Dim bare As String
    bare = Replace(FUNCTION_NAMES, " ", "( ") & "("
    Calls = Split(prefix & Replace(bare, " ", " " & prefix) & " " & bare, " ")
End Function

Private Function Relink(ByVal book As Workbook) As Boolean
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If LCase$("\" & Replace(link, "/", "\")) Like "*\xlcurves.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            Relink = True
        End If
    Next link
End Function

' Replaces each old text by its new one in every formula and name, on hidden sheets too, and calculates once at the end.
' All the old texts match the pattern `clue`. Gives the names of the protected sheets that may have needed it.
Public Function Rewrite(ByVal book As Workbook, ByVal clue As String, ByVal olds As Variant, ByVal news As Variant) As String
    Dim sheet As Object, found As New Collection, formulas As Variant, problem As String
    Dim calculation As Long, hadEvents As Boolean, hadAlerts As Boolean
    For Each sheet In book.Worksheets
        If Not sheet.Cells.Find(What:=clue, LookIn:=xlFormulas, LookAt:=xlPart, MatchCase:=False) Is Nothing Then
            If sheet.ProtectContents Then
                Rewrite = Rewrite & IIf(Len(Rewrite) > 0, ", ", "") & sheet.Name
            Else
                Set formulas = FormulasOf(sheet)
                If Not formulas Is Nothing Then found.Add formulas
            End If
        End If
    Next sheet
    RewriteNames book, olds, news
    If found.Count = 0 Then Exit Function

    calculation = Application.Calculation
    hadEvents = Application.EnableEvents
    hadAlerts = Application.DisplayAlerts
    On Error GoTo failed
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    Application.DisplayAlerts = False
    For Each formulas In found
        RewriteCells formulas, olds, news
    Next formulas
restore:
    On Error GoTo 0
    Application.DisplayAlerts = hadAlerts
    Application.EnableEvents = hadEvents
    Application.Calculation = calculation
    If Len(problem) > 0 Then Err.Raise vbObjectError + 1, "xlcurves", problem
    Exit Function
failed:
    problem = Err.Description
    Resume restore
End Function

' Only formulas: Replace would also type a user's text again, and might turn it into a formula.
Private Function FormulasOf(ByVal sheet As Object) As Object
    Dim formulas As Object
    On Error Resume Next ' the sheet has none
    Set formulas = sheet.Cells.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If formulas Is Nothing Then Exit Function
    ' Given one cell, Replace would go through the whole sheet. Its last cell is sure to be empty.
    If formulas.CountLarge = 1 Then Set formulas = Union(formulas, sheet.Cells(sheet.Rows.Count, sheet.Columns.Count))
    Set FormulasOf = formulas
End Function

' Replace, because FormulaArray stops at 255 characters. In the older dialect it would stop a formula from spilling.
Private Sub RewriteCells(ByVal formulas As Object, ByVal olds As Variant, ByVal news As Variant)
    Dim i As Long, isDynamic As Boolean
    On Error Resume Next
    isDynamic = Len(formulas.Cells(1, 1).Formula2) > 0
    On Error GoTo 0
    For i = LBound(olds) To UBound(olds)
        If isDynamic Then
            formulas.Replace What:=olds(i), Replacement:=news(i), LookAt:=xlPart, MatchCase:=False, SearchFormat:=False, ReplaceFormat:=False, FormulaVersion:=DYNAMIC_DIALECT
        Else
            formulas.Replace What:=olds(i), Replacement:=news(i), LookAt:=xlPart, MatchCase:=False, SearchFormat:=False, ReplaceFormat:=False
        End If
    Next i
End Sub

Private Sub RewriteNames(ByVal book As Workbook, ByVal olds As Variant, ByVal news As Variant)
    Dim named As Object, meaning As String, i As Long
    On Error Resume Next ' some of Excel's own names can't be read or changed
    For Each named In book.Names
        meaning = ""
        meaning = named.RefersTo
        For i = LBound(olds) To UBound(olds)
            If InStr(1, meaning, olds(i), vbTextCompare) > 0 Then
                meaning = Replace(meaning, olds(i), news(i), 1, -1, vbTextCompare)
                named.RefersTo = meaning
            End If
        Next i
    Next named
End Sub
