"""The toolkit in a browser. It edits an ordinary study folder, and runs it. Imports point down this list.

serving, guard, page     The server, whom it answers, and the page's frame.
session, uploads         One open page's messages, and its files on their way in.
downloads, actions       What it can ask for, and what each control does.
views                    Each tab as HTML. The scripts in `static` draw the forms, the grid, the plot and the sliders.
users, visit             Who is here, and what each is looking at.
jobs, running, exploring The jobs that one starts from; running their forms; the quota explorer.
forms                    An option's shape as a control, and the control's state as the option's value.
studies                  A study's folder: its file, results and runs; the user's library; opening a zip.
data                     Its tables: how they are read, which rows are used, and which analysis each fits.
"""
