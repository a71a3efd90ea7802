@echo off
setlocal
if not exist "%~dp0install.py" echo Extract the whole zip file first, and run this from the extracted folder. & echo Primero extraiga todo el archivo zip, y ejecute esto desde la carpeta resultante. & pause & exit /b 1
set PYTHON="%~dp0python\python.exe"
if exist %PYTHON% goto found
set PYTHON=py -3
%PYTHON% -c "pass" >nul 2>nul && goto found
set PYTHON=python
%PYTHON% -c "pass" >nul 2>nul && goto found
type "%~dp0get-python.txt" & pause & exit /b 1
:found
%PYTHON% -I -B "%~dp0install.py" %*
set "RESULT=%ERRORLEVEL%"
pause
exit /b %RESULT%
