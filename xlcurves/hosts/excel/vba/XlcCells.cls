' One call of a sheet function: ranges in as plain values, and real errors out.
Option Explicit

' A range of more rows than this stands for "down to the end of the data".
Private Const TALL As Long = 65535

Public Function Calculate(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim request() As Variant, origin As Range, i As Long
    On Error GoTo failed
    ReDim request(0 To 4 + UBound(given))
    request(0) = functionName
    request(1) = ""
    request(2) = 1900
    request(3) = 1
    If TypeName(Application.Caller) = "Range" Then
        Set origin = Application.Caller
        request(1) = PlaceOf(origin)
        request(2) = DateSystem(origin.Worksheet.Parent)
        request(3) = origin.Rows.Count
    End If
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then request(4 + i) = ValuesOf(given(i)) Else request(4 + i) = given(i)
    Next i
    Calculate = WithErrors(XlcEngine.Ask("calculate", request))
    Exit Function
failed:
    XlcEngine.TellFailureOnce
    Calculate = CVErr(xlErrValue)
End Function

Public Function PlaceOf(ByVal area As Range) As String
    PlaceOf = "[" & area.Worksheet.Parent.Name & "]" & area.Worksheet.Name & "!" & area.Cells(1, 1).Address(False, False)
End Function

Public Function DateSystem(ByVal book As Workbook) As Long
    DateSystem = IIf(book.Date1904, 1904, 1900)
End Function

' Value2, because Value rounds a cell that is formatted as currency.
Public Function ValuesOf(ByVal area As Range) As Variant
    Dim used As Range, height As Long, breadth As Long
    If area.Areas.Count > 1 Then
        ValuesOf = CVErr(xlErrRef)
    ElseIf area.Rows.Count > TALL Then
        Set used = area.Worksheet.UsedRange
        height = Between(used.Row + used.Rows.Count - area.Row, 2, area.Rows.Count)
        breadth = Between(used.Column + used.Columns.Count - area.Column, 1, area.Columns.Count)
        ValuesOf = FilledPart(area.Resize(height, breadth)).Value2
    Else
        ValuesOf = area.Value2
    End If
End Function

' The used range also takes in cells that are only formatted. Its empty end is found by halving, with CountA:
' Find and End would pass over rows that a filter hides.
Private Function FilledPart(ByVal area As Range) As Range
    Dim height As Long, breadth As Long, most As Long, middle As Long
    height = 2 ' still a range, not one value
    most = area.Rows.Count
    Do While height < most
        middle = (height + most) \ 2
        If IsFilled(area.Rows(middle + 1).Resize(most - middle)) Then height = middle + 1 Else most = middle
    Loop
    breadth = area.Columns.Count
    Do While breadth > 1
        If IsFilled(area.Columns(breadth)) Then Exit Do
        breadth = breadth - 1
    Loop
    Set FilledPart = area.Resize(height, breadth)
End Function

Private Function IsFilled(ByVal area As Range) As Boolean
    IsFilled = Application.WorksheetFunction.CountA(area) > 0
End Function

Private Function Between(ByVal wanted As Long, ByVal least As Long, ByVal most As Long) As Long
    Between = IIf(wanted < least, least, IIf(wanted > most, most, wanted))
End Function

' xlwings gives one value, one row as a flat array, or a grid.
Private Function WithErrors(ByVal answer As Variant) As Variant
    Dim down As Long, across As Long
    If Not IsArray(answer) Then
        answer = AsCell(answer)
    ElseIf IsGrid(answer) Then
        For across = LBound(answer, 2) To UBound(answer, 2)
            For down = LBound(answer, 1) To UBound(answer, 1)
                answer(down, across) = AsCell(answer(down, across))
            Next down
        Next across
    Else
        For across = LBound(answer) To UBound(answer)
            answer(across) = AsCell(answer(across))
        Next across
    End If
    WithErrors = answer
End Function

Private Function IsGrid(ByRef answer As Variant) As Boolean
    On Error Resume Next
    IsGrid = UBound(answer, 2) >= LBound(answer, 2)
End Function

Private Function AsCell(ByVal content As Variant) As Variant
    AsCell = content
    If VarType(content) <> vbString Then Exit Function
    Select Case content
{{error_cases}}
    End Select
End Function
