from importlib import import_module

from dashboard import loading

loading.first_page()
import_module("dashboard.app").main()
