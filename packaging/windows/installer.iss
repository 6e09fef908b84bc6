; The Windows installer, for Inno Setup 6.3 or later. freeze.py compiles it, and gives Version.
; It installs for one user, so it needs no administrator.

[Setup]
; Upgrades find the earlier installation by this: never change it.
AppId=org.batchwright.Batchwright
AppName=Batchwright
AppVersion={#Version}
AppPublisher=The Batchwright authors
VersionInfoVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\Batchwright
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
SourceDir=..\..
SetupIconFile=build\batchwright.ico
UninstallDisplayIcon={app}\batchwright.exe
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: desktopicon; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; An earlier version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\Batchwright\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Batchwright"; Filename: "{app}\batchwright.exe"
Name: "{autodesktop}\Batchwright"; Filename: "{app}\batchwright.exe"; Tasks: desktopicon

[Registry]
Root: HKCU; Subkey: "Software\Classes\.batchwright"; ValueType: string; ValueData: "Batchwright.Project"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\Batchwright.Project"; ValueType: string; ValueData: "Batchwright project"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\Batchwright.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\batchwright.exe,0"
Root: HKCU; Subkey: "Software\Classes\Batchwright.Project\shell\open\command"; ValueType: string; ValueData: """{app}\batchwright.exe"" ""%1"""

[Run]
Filename: "{app}\batchwright.exe"; Description: "{cm:LaunchProgram,Batchwright}"; Flags: nowait postinstall skipifsilent
