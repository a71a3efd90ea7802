' All that needs Windows itself: the user's configuration, and the DLL of xlwings, which starts and keeps Python.
' The declarations of that DLL come from xlwings, under this licence:
'
{{xlwings_licence}}
Option Explicit

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{{xlwings_version}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{xlwings_version}}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{{xlwings_version}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{xlwings_version}}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#End If
Private Declare PtrSafe Function CoRegisterMessageFilter Lib "ole32" (ByVal newFilter As LongPtr, ByRef oldFilter As LongPtr) As Long
Private Declare PtrSafe Function LoadLibrary Lib "KERNEL32" Alias "LoadLibraryA" (ByVal lpLibFileName As String) As LongPtr

Public Function HomeFolder() As String
    HomeFolder = Environ$("USERPROFILE") & "\.xlcurves\"
End Function

' The lines of the user's own configuration. No workbook, and no workbook's folder, is ever looked at.
Public Function Configuration() As String
    Dim handle As Integer, text As String
    handle = FreeFile
    Open HomeFolder() & "xlcurves.conf" For Input As #handle
    Do While Not EOF(handle)
        Line Input #handle, text
        Configuration = Configuration & text & vbLf
    Loop
    Close #handle
End Function

Public Function LoadDll(ByVal folder As String) As Boolean
    LoadDll = LoadLibrary(folder & "\" & DLL_NAME) <> 0
End Function

' The DLL keeps one process for each command line.
Public Function Python(ByVal commandLine As String) As Object
    Dim answer As Variant
    If XLPyDLLActivateAuto(answer, commandLine, 1) <> 0 Then Err.Raise vbObjectError + 1, "xlcurves", CStr(answer)
    Set Python = answer
End Function

Public Sub EndPython(ByVal commandLine As String)
    Dim answer As Variant
    XLPyDLLActivateAuto answer, commandLine, -1
End Sub

' It is Excel's message filter that says, after a minute of a long fit, that it is "waiting for another application
' to complete an OLE action". This puts another in its place, 0 for none, and gives the one that was there.
Public Function SwapMessageFilter(ByVal newFilter As LongPtr) As LongPtr
    Dim oldFilter As LongPtr
    CoRegisterMessageFilter newFilter, oldFilter
    SwapMessageFilter = oldFilter
End Function
