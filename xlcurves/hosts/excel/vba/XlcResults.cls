' Brings a result, which Python has written as a workbook, into the user's workbook as sheets of its own.
Option Explicit

' The sheets are called Fit1 Summary, Fit1 Curves and so on, where `word` is Fit. Gives that prefix.
Public Function Add(ByVal resultFile As String, ByVal book As Workbook, ByVal word As String) As String
    Dim result As Workbook, sheet As Object, prefix As String, hidden As New Collection
    Dim sheetName As Variant, problem As String
    prefix = FreePrefix(book, word)
    Set result = Workbooks.Open(resultFile)
    On Error GoTo failed
    For Each sheet In result.Sheets
        sheet.Name = prefix & sheet.Name
        If sheet.Visible <> xlSheetVisible Then hidden.Add sheet.Name
        sheet.Visible = xlSheetVisible
    Next sheet
    ' Copied together, the charts keep to their own data.
    result.Sheets.Copy After:=book.Sheets(book.Sheets.Count)
    result.Close False
    On Error GoTo 0
    book.Activate
    ' The copies arrive as a group, in which typing would go to all of them.
    book.Sheets(prefix & "Summary").Select
    For Each sheetName In hidden
        book.Sheets(sheetName).Visible = xlSheetHidden
    Next sheetName
    Add = prefix
    Exit Function
failed:
    problem = Err.Description
    result.Close False
    Err.Raise vbObjectError + 1, "xlcurves", {{SHEETS_NOT_ADDED}} & " " & problem
End Function

' Each of the file's sheets replaces the cells of the workbook's sheet of that name, which formulas go on reading.
Public Sub WriteOver(ByVal resultFile As String, ByVal book As Workbook)
    Dim result As Workbook, sheet As Object, problem As String
    Set result = Workbooks.Open(resultFile)
    On Error GoTo failed
    For Each sheet In result.Worksheets
        If Not Has(book, sheet.Name) Then book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count)).Name = sheet.Name
        book.Worksheets(sheet.Name).Cells.ClearContents
        sheet.UsedRange.Copy book.Worksheets(sheet.Name).Range("A1")
    Next sheet
    result.Close False
    book.Activate
    Exit Sub
failed:
    problem = Err.Description
    result.Close False
    Err.Raise vbObjectError + 1, "xlcurves", {{OPENING_NOT_WRITTEN}} & " " & problem
End Sub

' The new sheets take the names of the earlier ones, and the user's formulas that read those now read these.
' If any such formula would be left with #REF!, both results stay, and the error says why.
Public Sub Supersede(ByVal book As Workbook, ByVal earlier As Variant, ByVal prefix As String)
    Dim oldPrefix As String, olds() As Variant, news() As Variant, sheet As Object, i As Long, title As String
    Dim readers As New XlcFormulas
    oldPrefix = Left$(earlier(0), InStr(earlier(0), " "))
    ReDim olds(0 To UBound(earlier))
    ReDim news(0 To UBound(earlier))
    For i = 0 To UBound(earlier)
        olds(i) = "'" & earlier(i) & "'!"
        news(i) = "'" & prefix & Mid$(earlier(i), Len(oldPrefix) + 1) & "'!"
    Next i
    readers.Find book, "*'" & oldPrefix & "*", olds
    If Len(readers.ClosedSheets) > 0 Then KeepBoth {{PROTECTED_SHEETS_MAY_READ}} & " " & readers.ClosedSheets
    For i = 0 To UBound(earlier)
        If Not Has(book, prefix & Mid$(earlier(i), Len(oldPrefix) + 1)) Then
            If readers.AnyHolds(Array(olds(i))) Then KeepBoth {{NEW_RESULT_LACKS}} & " " & earlier(i)
        End If
    Next i
    readers.EnterAgain olds, news
    If readers.AnyHolds(olds) Then KeepBoth {{SOME_FORMULAS_NOT_MOVED}}
    Application.DisplayAlerts = False
    For i = 0 To UBound(earlier)
        book.Sheets(earlier(i)).Delete
    Next i
    Application.DisplayAlerts = True
    For Each sheet In book.Sheets
        title = oldPrefix & Mid$(sheet.Name, Len(prefix) + 1)
        If Left$(sheet.Name, Len(prefix)) = prefix And Not Has(book, title) Then sheet.Name = title
    Next sheet
End Sub

Private Sub KeepBoth(ByVal reason As String)
    Err.Raise vbObjectError + 1, "xlcurves", {{EARLIER_SHEETS_KEPT}} & " " & reason
End Sub

Private Function Has(ByVal book As Workbook, ByVal pattern As String) As Boolean
    Dim sheet As Object
    For Each sheet In book.Sheets
        If LCase$(sheet.Name) Like LCase$(pattern) Then Has = True
    Next sheet
End Function

Private Function FreePrefix(ByVal book As Workbook, ByVal word As String) As String
    Dim attempt As Long
    Do
        attempt = attempt + 1
    Loop While Has(book, word & attempt & " *")
    FreePrefix = word & attempt & " "
End Function
