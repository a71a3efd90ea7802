' What the buttons of the Curves tab do.
Option Explicit

Private Const TITLE As String = "xlcurves"
Private Const WORKBOOKS_FILTER As String = "Excel (*.xlsx), *.xlsx"

Private mSystem As New XlcSystem
Private mResults As New XlcResults

Public Sub Perform(ByVal action As String, ByVal detail As String)
    On Error GoTo failed
    ' Esc can't stop Python, and would end only this code, perhaps with calculation on manual or half the sheets gone.
    Application.EnableCancelKey = xlDisabled
    XlcEngine.TryAgain
    Application.StatusBar = {{WORKING}}
    Select Case action
        Case "FitCurves": RunJob OpenBook(), "Fit"
        Case "ValueHoldings": RunJob OpenBook(), "Value"
        Case "PublishBulletin": SavePack OpenBook(), "Vector"
        Case "SavePack": SavePack OpenBook(), Request(Array("job_for", Contents(OpenBook())))
        Case "CloseMonth": CloseMonth OpenBook()
        Case "VerifyPack": VerifyPack
        Case "NewFromTemplate": NewFromTemplate detail
        Case "ExplainError": ExplainError OpenBook()
        Case "RepairLinks": RepairLinks OpenBook()
        Case "CheckInstallation": CheckInstallation
        Case "CopyReport": Tell Request(Array("report", Application.Version & "." & Application.Build & ", " & Application.OperatingSystem))
        Case "ShowHelp": ThisWorkbook.FollowHyperlink mSystem.HomeFolder() & "help.html"
    End Select
    Application.StatusBar = False
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, TITLE
    Application.StatusBar = False
End Sub

Private Sub Tell(ByVal text As String)
    MsgBox text, vbInformation, TITLE
End Sub

Private Function OpenBook() As Workbook
    If ActiveWorkbook Is Nothing Then Err.Raise vbObjectError + 1, TITLE, {{OPEN_A_WORKBOOK}}
    Set OpenBook = ActiveWorkbook
End Function

' Python answers with a problem, which is empty if there is none, and a text.
Private Function Request(ByVal values As Variant) As String
    Dim answer As Variant
    answer = XlcEngine.Ask("command", values)
    If Len(answer(LBound(answer))) > 0 Then Err.Raise vbObjectError + 1, TITLE, answer(LBound(answer))
    Request = answer(LBound(answer) + 1)
End Function

' A line for each sheet: its name, and what stands where our own Summary says who made it.
Private Function Contents(ByVal book As Workbook) As String
    Dim sheet As Object, words As Variant
    For Each sheet In book.Worksheets
        words = sheet.Range("A2").Value2
        If VarType(words) <> vbString Then words = ""
        Contents = Contents & sheet.Name & vbTab & Replace(words, vbLf, " ") & vbLf
    Next sheet
End Function

' Has Python run a job on the sheets that it asks for. With no target, the result is a scratch file.
Private Function Written(ByVal book As Workbook, ByVal job As String, ByVal target As String) As String
    Dim chosen As Variant, values() As Variant, i As Long
    chosen = Split(Request(Array("input_sheets", job, Contents(book))), vbLf)
    ReDim values(0 To 5 + UBound(chosen))
    values(0) = "run"
    values(1) = job
    values(2) = Contents(book)
    values(3) = XlcCalls.DateSystem(book)
    values(4) = target
    CalculateWhatWaits
    For i = 0 To UBound(chosen)
        values(5 + i) = XlcCalls.ValuesOf(book.Worksheets(chosen(i)).Cells)
    Next i
    Written = Request(values)
End Function

' With calculation on manual, the user's formulas may show stale values. Any key would cut the calculation short.
Private Sub CalculateWhatWaits()
    Dim interruptKey As Long
    interruptKey = Application.CalculationInterruptKey
    Application.CalculationInterruptKey = xlNoKey
    Application.Calculate
    Application.CalculationInterruptKey = interruptKey
End Sub

' Earlier sheets go only once the new ones are there.
Private Sub RunJob(ByVal book As Workbook, ByVal job As String)
    Dim earlier As String, choice As Long, prefix As String
    If book.ProtectStructure Then Err.Raise vbObjectError + 1, TITLE, {{UNPROTECT_THE_WORKBOOK}}
    earlier = Request(Array("earlier_sheets", job, Contents(book)))
    If Len(earlier) > 0 Then
        choice = MsgBox({{REPLACE_EARLIER_SHEETS}} & vbLf & vbLf & Replace(earlier, vbLf, ", "), vbYesNoCancel + vbDefaultButton2 + vbQuestion, TITLE)
        If choice = vbCancel Then Exit Sub
    End If
    prefix = mResults.Add(Written(book, job, ""), book, job)
    Request Array("discard")
    If choice = vbYes Then mResults.Supersede book, Split(earlier, vbLf), prefix
End Sub

Private Sub SavePack(ByVal book As Workbook, ByVal job As String)
    Dim target As Variant
    target = Application.GetSaveAsFilename(Request(Array("pack_name", job, book.Name)), WORKBOOKS_FILTER)
    If VarType(target) <> vbString Then Exit Sub
    target = Request(Array("pack_place", target, book.Name))
    If Len(Request(Array("existing", target))) > 0 Then ' this dialog doesn't ask
        If MsgBox({{REPLACE_THE_FILE}} & vbLf & vbLf & target, vbYesNo + vbDefaultButton2 + vbQuestion, TITLE) <> vbYes Then Exit Sub
    End If
    Tell Written(book, job, target)
End Sub

' Python answers with the file of the sheets to write back, and under it what to tell the user.
Private Sub CloseMonth(ByVal book As Workbook)
    Dim answer As String
    If MsgBox({{CLOSE_THE_MONTH}}, vbYesNo + vbDefaultButton2 + vbQuestion, TITLE) <> vbYes Then Exit Sub
    answer = Written(book, "Close", book.FullName)
    mResults.WriteOver Left$(answer, InStr(answer, vbLf) - 1), book
    Request Array("discard")
    Tell Mid$(answer, InStr(answer, vbLf) + 1)
End Sub

Private Sub VerifyPack()
    Dim chosen As Variant
    chosen = Application.GetOpenFilename(WORKBOOKS_FILTER)
    If VarType(chosen) = vbString Then Tell Request(Array("verify", chosen))
End Sub

Private Sub NewFromTemplate(ByVal templateName As String)
    XlcLinks.RepairSoon Workbooks.Add(Request(Array("template", templateName))).Name
    Request Array("discard")
End Sub

Private Sub RepairLinks(ByVal book As Workbook)
    Dim passedOver As String
    passedOver = XlcLinks.Repair(book)
    If Len(passedOver) = 0 Then Tell {{LINKS_REPAIRED}} Else Tell {{PROTECTED_SHEETS_PASSED_OVER}} & " " & passedOver
End Sub

' The cell is calculated again, so that the message is that of its present inputs.
Private Sub ExplainError(ByVal book As Workbook)
    Dim cell As Object, source As Object, shown As Variant
    If TypeName(book.ActiveSheet) <> "Worksheet" Then Err.Raise vbObjectError + 1, TITLE, {{SELECT_A_CELL}}
    Set cell = ActiveCell
    Set source = FormulaBehind(cell)
    Request Array("watch", XlcCalls.PlaceOf(source))
    source.Calculate
    shown = cell.Value2
    Tell Request(Array("explain", XlcCalls.PlaceOf(source), shown))
End Sub

Private Function FormulaBehind(ByVal cell As Object) As Object
    Dim spilled As Boolean
    On Error Resume Next ' Excel 2019 knows nothing of spilling
    spilled = cell.HasSpill
    On Error GoTo 0
    If spilled Then
        Set FormulaBehind = cell.SpillParent
    ElseIf cell.HasArray Then
        Set FormulaBehind = cell.CurrentArray
    Else
        Set FormulaBehind = cell
    End If
End Function

Private Sub CheckInstallation()
    If MsgBox(Request(Array("check")) & vbLf & vbLf & {{OPEN_THE_SELF_CHECK}}, vbYesNo + vbInformation, TITLE) = vbYes Then
        NewFromTemplate "self-check"
    End If
End Sub
