' The one Python process, for all workbooks.
' This is a class because a worksheet formula can call any public function of a standard module.
Option Explicit

Private Const BRIDGE As String = "xlcurves.hosts.excel.bridge"
Private Const INTERPRETER_KEY As String = """INTERPRETER_WIN"","""
Private Const REST_SECONDS As Long = 60

Private mSystem As New XlcSystem
Private mServer As Object
Private mCommandLine As String
Private mStarts As Long
Private mFailure As String
Private mFailedAt As Date
Private mTold As Boolean

' Raises an error if Python can't be reached. If it has died, another is started.
Public Function Ask(ByVal entry As String, ByVal values As Variant) As Variant
    Dim answer As Variant, problem As String
    If Not Answered(entry, values, answer, problem) Then
        If Not Answered(entry, values, answer, problem) Then Err.Raise vbObjectError + 1, "xlcurves", {{PYTHON_STOPPED}} & " " & problem
    End If
    Ask = answer
End Function

Private Function Answered(ByVal entry As String, ByRef values As Variant, ByRef answer As Variant, ByRef problem As String) As Boolean
    Dim excelsFilter As LongPtr
    If mServer Is Nothing Then Start
    excelsFilter = mSystem.SwapMessageFilter(0)
    On Error Resume Next
    answer = mServer.CallUDF(BRIDGE, entry, values)
    Answered = Err.Number = 0
    problem = IIf(Err.Number = 0, "", Err.Description & " (" & Err.Number & ")")
    On Error GoTo 0
    mSystem.SwapMessageFilter excelsFilter
    If Len(problem) = 0 Then Exit Function
    Set mServer = Nothing
    mSystem.EndPython mCommandLine
End Function

Public Sub TryAgain()
    mFailure = ""
End Sub

' For sheet functions, of which there may be thousands.
Public Sub TellFailureOnce()
    If mTold Or Len(mFailure) = 0 Then Exit Sub
    mTold = True
    MsgBox mFailure, vbExclamation, "xlcurves"
End Sub

Private Sub Start()
    If Len(mFailure) > 0 Then
        If Abs(DateDiff("s", mFailedAt, Now)) < REST_SECONDS Then Err.Raise vbObjectError + 1, "xlcurves", mFailure
    End If
    On Error GoTo failed
    mCommandLine = CommandLine()
    Set mServer = mSystem.Python(mCommandLine)
    mFailure = ""
    Exit Sub
failed:
    mFailure = {{PYTHON_WONT_START}} & vbLf & vbLf & Err.Description
    If InStr(Err.Description, "Could not create Python process") > 0 Then mFailure = {{PYTHON_MAY_BE_BLOCKED}} & vbLf & vbLf & Err.Description
    mFailedAt = Now
    Err.Raise vbObjectError + 1, "xlcurves", mFailure
End Sub

' Each start has a line of its own. Given a dead server's line, the DLL would go on trying to reach that server.
' The count alone won't do, since VBA forgets it when it is reset.
Private Function CommandLine() As String
    Dim program As String
    program = Interpreter()
    ' In a private environment the DLL is one folder above python.exe.
    If Not mSystem.LoadDll(ParentOf(program)) Then
        If Not mSystem.LoadDll(ParentOf(ParentOf(program))) Then
            Err.Raise vbObjectError + 1, "xlcurves", {{DLL_NOT_LOADED}} & " " & program
        End If
    End If
    mStarts = mStarts + 1
    CommandLine = """" & program & """ {{server_options}} $(CLSID) " & Format$(Now, "ddhhnnss") & mStarts
End Function

' Only a full path will do: Windows would look for a bare name in the open workbook's folder.
Private Function Interpreter() As String
    Dim entry As Variant, program As String
    For Each entry In Split(mSystem.Configuration(), vbLf)
        If UCase$(Left$(entry, Len(INTERPRETER_KEY))) = INTERPRETER_KEY Then
            program = Trim$(Replace(Mid$(entry, Len(INTERPRETER_KEY) + 1), """", ""))
        End If
    Next entry
    If Not (program Like "[A-Za-z]:\*" Or program Like "\\*\*\*") Then
        Err.Raise vbObjectError + 1, "xlcurves", {{NO_FULL_PATH}}
    End If
    Interpreter = program
End Function

Private Function ParentOf(ByVal place As String) As String
    ParentOf = Left$(place, InStrRev(place, "\") - 1)
End Function
